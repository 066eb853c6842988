import { readFileSync } from "node:fs";

/** How fixture.R spells the values that JSON lacks. */
const SPECIAL = new Map([
  ["NA", null],
  ["NaN", null],
  ["Inf", Infinity],
  ["-Inf", -Infinity],
]);

/** Reads `fixtures/NAME.json` beside a test: `loadFixture(import.meta.url, "NAME")`. */
export function loadFixture(testUrl, name) {
  const text = readFileSync(new URL(`fixtures/${name}.json`, testUrl), "utf8");
  return JSON.parse(text, (_, value) => (SPECIAL.has(value) ? SPECIAL.get(value) : value));
}
