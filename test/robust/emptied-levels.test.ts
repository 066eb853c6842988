import { expect, test } from "vitest";
import { gmRegression, lts, rankRegression } from "../../src/index";
import { random, times } from "../support/random";

const { normal } = random(5);
const rows = times(40, (i) => ({ x: normal(), y: normal(), group: "abcd"[i % 4], dose: i % 4 }));
const hbr = (formula, data) => rankRegression(formula, data, { weights: "hbr" });

test.each([lts, gmRegression, hbr])("$name names a level that missing values emptied, and no other", (fit) => {
  const emptied = rows.map((row) => (row.group === "a" ? { ...row, y: null } : row));
  expect(fit("y ~ x + group", emptied).warnings[0]).toMatch(/No complete row has "group" at "a"/);
  expect(fit("y ~ x + factor(dose)", emptied).warnings[0]).toMatch(/"dose" at "0"/);
  const thinned = rows.with(0, { ...rows[0], y: null }).with(1, { ...rows[1], group: null });
  expect(fit("y ~ x + group", thinned).warnings.join()).not.toMatch(/No complete row/);
});
