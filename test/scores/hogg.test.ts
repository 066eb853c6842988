import { expect, test } from "vitest";
import { hoggSelectors } from "../../src/scores/hogg";
import { expectClose } from "../support/expect";
import { times } from "../support/random";

test("a tail of a fractional size weights its last value by the fraction", () => {
  // Of 1 to 30, the lowest 1.5 values have the mean 4/3, and the halves 8 and 23.
  const { skewness, tailWeight } = hoggSelectors(times(30, (i) => i + 1));
  expectClose([skewness, tailWeight], [1, (31 - 8 / 3) / 15]);
});

test("ties give no NaN", () => {
  expect(hoggSelectors([3, 3, 3])).toEqual({ skewness: 1, tailWeight: 1 });
  expect(hoggSelectors([0, 0, 0, 8])).toEqual({ skewness: Infinity, tailWeight: 2 });
});
