// Saves a fit of each kind that has no file here yet. Existing files stand for what users have stored, so they stay.
//   npx tsx test/results/saved/add.ts
import { existsSync, writeFileSync } from "node:fs";
import { METHODS, run } from "../../support/methods";
import { trial } from "../../support/trial";

const data = trial().slice(0, 40);

for (const method of METHODS) {
  const saved = await run(method, data);
  const json = saved.toJSON?.();
  if (!json?.saved) continue;
  const file = new URL(`${saved.kind}-${json.formatVersion}.json`, import.meta.url);
  if (existsSync(file)) continue;
  const rows = data.slice(0, 2);
  const fitted = ["predictor", "ownPredictor"].some((name) => name in json.saved) && [...saved.predict(rows).fitted];
  writeFileSync(
    file,
    `${JSON.stringify({ saved, rows, pValues: saved.table().map(({ pValue }) => pValue), fitted })}\n`,
  );
}
