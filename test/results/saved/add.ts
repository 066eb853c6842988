// Saves a fit of each kind that has no file here yet. Existing files stand for what users have stored, so they stay.
//   npx tsx test/results/saved/add.ts
import { existsSync, writeFileSync } from "node:fs";
import * as midrank from "../../../src/index";
import { random, times } from "../../support/random";

const { normal, exponential } = random(1);
const data = times(30, (i) => {
  const x = Math.round(100 * exponential()) / 100 + 0.5;
  const y = Math.round(100 * (3 + x + (i % 2) + normal() / 2)) / 100;
  return { id: Math.floor(i / 3), x, arm: i % 2 ? "treated" : "control", y, count: Math.round(y), event: +(i % 5 > 0) };
});

const CALLS = {
  coxRegression: ["Surv(y, event) ~ log(x) + arm"],
  gee: ["count ~ log(x) + arm", { cluster: "id", family: "poisson", correlation: "exchangeable" }],
  glm: ["count ~ arm + offset(log(x))", { family: "poisson" }],
  gmRegression: ["y ~ x + arm"],
  leastSquares: ["y ~ poly(x, 2) * arm"],
  lts: ["y ~ x + arm"],
  rankAft: ["Surv(y, event) ~ log(x) + arm"],
  rankRegression: ["y ~ log(x) + arm"],
};

for (const [kind, [formula, options]] of Object.entries(CALLS)) {
  const saved = midrank[kind](formula, data, options);
  const file = new URL(`${kind}-${saved.toJSON().formatVersion}.json`, import.meta.url);
  if (existsSync(file)) continue;
  const rows = data.slice(0, 2);
  const fitted = saved.toJSON().saved.predictor && [...saved.predict(rows).fitted];
  writeFileSync(
    file,
    `${JSON.stringify({ saved, rows, pValues: saved.table().map(({ pValue }) => pValue), fitted })}\n`,
  );
}
