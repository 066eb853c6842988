import { expect, test } from "vitest";
import { scaleMatrix } from "../../src/numeric/matrix";
import { walshMedian } from "../../src/numeric/pairwise-selection";
import { invert } from "../../src/numeric/solve";
import { symmetricEigen } from "../../src/numeric/spectral";
import { expectClose } from "../support/expect";
import { times } from "../support/random";

test.each([1e160, 1e300, 1e-170])("eigenvalues scale with a matrix whose squares are out of range: %d", (unit) => {
  const a = [
    [0, 0, -1, 0],
    [0, 1, -1, -1],
    [-1, -1, -1, 0],
    [0, -1, 0, -1],
  ];
  expectClose(
    symmetricEigen(scaleMatrix(a, unit)).values,
    symmetricEigen(a).values.map((value) => value * unit),
  );
});

test("an inverse that overflows is no inverse", () => {
  expect(
    invert([
      [5e-324, 5e-324],
      [5e-324, 0],
    ]),
  ).toBeUndefined();
});

test("a search among Walsh averages ends on NaN", () => {
  expect(walshMedian(times(100, () => Number.NaN))).toBeNaN();
});
