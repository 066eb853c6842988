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

const FITS = [
  midrank.coxRegression("Surv(y, event) ~ log(x) + arm", data),
  midrank.dependentCensoringAft("Surv(y, event) ~ x + arm", data, { correlation: 0.5 }),
  midrank.gee("count ~ log(x) + arm", data, { cluster: "id", family: "poisson", correlation: "exchangeable" }),
  midrank.glm("count ~ arm + offset(log(x))", data, { family: "poisson" }),
  midrank.gmRegression("y ~ x + arm", data),
  midrank.leastSquares("y ~ poly(x, 2) * arm", data),
  midrank.lts("y ~ x + arm", data),
  midrank.nonlinearLeastSquares("y ~ a * x^b", data, { start: { a: 4, b: 0.5 } }),
  midrank.rankAutoregression(
    data.map(({ y }) => y),
    { order: 2 },
  ),
  midrank.rankNonlinear("y ~ a * x^b", data, { start: { a: 4, b: 0.5 } }),
  midrank.rankAft("Surv(y, event) ~ log(x) + arm", data),
  midrank.rankDoubleGlm("y ~ x + arm", data, { lambda: 0, dispersionLambda: 0 }),
  midrank.rankLasso("y ~ x + arm + id", data, { lambda: 0.2 }),
  midrank.rankRegression("y ~ log(x) + arm", data),
  midrank.singleIndexGee("y ~ arm", data, { index: "x + id", cluster: "id", bandwidth: 2 }),
  midrank.rankVarma("cbind(x, y) ~ 1", data),
  midrank.semiCompetingAft("Surv(y, event) ~ x + arm", data, { terminal: "Surv(y + id, event)" }),
  midrank.varma("cbind(x, y) ~ 1", data),
  midrank.jointRankRegression("y ~ log(x) + arm", data, { cluster: "id" }),
  midrank.rankGee("y ~ log(x) + arm", data, { cluster: "id", correlation: "ar1" }),
  midrank.rankGlm("y ~ log(x) + arm", data, { family: "gamma", link: "log" }),
  midrank.withinRankRegression("y ~ log(x)", data, { cluster: "arm" }),
];

for (const saved of FITS) {
  const file = new URL(`${saved.kind}-${saved.toJSON().formatVersion}.json`, import.meta.url);
  if (existsSync(file)) continue;
  const rows = data.slice(0, 2);
  const fitted = saved.toJSON().saved.predictor && [...saved.predict(rows).fitted];
  writeFileSync(
    file,
    `${JSON.stringify({ saved, rows, pValues: saved.table().map(({ pValue }) => pValue), fitted })}\n`,
  );
}
