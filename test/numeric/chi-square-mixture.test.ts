import { expect, test } from "vitest";
import { chiSquareMixtureUpper } from "../../src/numeric/distributions/chi-square-mixture";
import { fUpper } from "../../src/numeric/distributions/f";
import { expectClose } from "../support/expect";

test("equal weights give the F law, far into its tail", () => {
  for (const x of [0.1, 5, 4000]) expectClose(chiSquareMixtureUpper(2 * x, [2, 2, 2], 40), fUpper(x / 3, 3, 40));
  expect(chiSquareMixtureUpper(0, [1, 2], 5)).toBe(1);
});

// Two chi-square(1) variables of one weight make an exponential, and a sum of two exponentials has a closed form.
const paired = (x, a, b, df) => (a * (1 + x / (a * df)) ** (-df / 2) - b * (1 + x / (b * df)) ** (-df / 2)) / (a - b);

test.each([0.5, 10, 900])("unequal weights keep their relative precision at %d", (x) => {
  expectClose(chiSquareMixtureUpper(x, [1, 1, 0.2, 0.2], 30), paired(x, 1, 0.2, 30), 1e-9);
});

test.each([3, 30, 100_000])("weights too unequal for the series are still right, on %i df", (df) => {
  for (const x of [0.01, 2, 25])
    expectClose(chiSquareMixtureUpper(x, [1, 1, 1e-6, 1e-6], df), paired(x, 1, 1e-6, df), 0, 1e-10);
});
