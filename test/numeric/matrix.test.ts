import { expect, test } from "vitest";
import * as matrix from "../../src/numeric/matrix";
import * as solver from "../../src/numeric/solve";
import * as spectral from "../../src/numeric/spectral";
import { expectClose, expectRefusal } from "../support/expect";
import { random } from "../support/random";

const { identity, makeMatrix, matrixVector, multiply, transpose } = matrix;
const { normal } = random(1);
const tall = makeMatrix(7, 4, normal);
const square = makeMatrix(4, 4, normal);
const gram = multiply(transpose(tall), tall);
const units = [1e-9, 1, 1e9, 1e4];
const inUnits = (a) => makeMatrix(4, 4, (i, j) => a[i][j] * units[i] * units[j]);
const deficient = multiply(transpose(tall.slice(0, 3)), tall.slice(0, 3));

test("products agree with a case worked by hand", () => {
  const a = matrix.fromColumnMajor([1, 3, 2, 4], 2);
  expect(matrix.toColumnMajor(multiply(a, a))).toEqual([7, 15, 10, 22]);
  expect(matrix.quadraticForm(a, [1, 2], [1, 0])).toBe(7);
  expect(matrix.sandwich(a, matrix.diagonalMatrix([1, 2])).flat()).toEqual([9, 19, 19, 41]);
  expect(matrix.kronecker([[1, 2]], a).flat()).toEqual([1, 2, 2, 4, 3, 4, 6, 8]);
});

test("solutions and inverses undo the product, whatever the units", () => {
  const x = [1, -2, 3, 4].map((value, i) => value / units[i]);
  expectClose(solver.solveSymmetric(inUnits(gram), matrixVector(inUnits(gram), x)), x);
  expectClose(solver.solve(inUnits(square), matrixVector(inUnits(square), x)), x);
  expectClose(multiply(inUnits(solver.invertSymmetric(inUnits(gram))), gram), identity(4), 0, 1e-12);
  expectClose(multiply(inUnits(solver.invert(inUnits(square))), square), identity(4), 0, 1e-12);
  expectClose(solver.inverseQuadraticForm(gram, matrixVector(gram, x)), matrix.quadraticForm(gram, x));
});

test("a singular, indefinite or infinite matrix has no inverse", () => {
  for (const a of [deficient, inUnits(deficient), [[0]], [[Number.NaN]], [[Infinity]]]) {
    expect([solver.cholesky(a), solver.invert(a), spectral.inverseSymmetricRoot(a)].filter(Boolean)).toEqual([]);
  }
  expect(solver.cholesky(matrix.fromColumnMajor([1, 2, 2, 1], 2))).toBeUndefined();
  expectRefusal(() => spectral.symmetricEigen([[Number.NaN]]), "degenerate", /not finite/);
});

test("roots square to the matrix, and eigenvalues multiply to its determinant", () => {
  const root = spectral.symmetricRoot(gram);
  expectClose(multiply(root, root), gram);
  expectClose(multiply(root, spectral.inverseSymmetricRoot(gram)), identity(4), 0, 1e-12);
  expectClose(matrix.sandwich(deficient, spectral.pseudoInverse(deficient)), deficient);
  const { values } = spectral.symmetricEigen(gram);
  expect(values).toEqual(values.toSorted((a, b) => b - a));
  expectClose(solver.logDeterminant(gram), Math.log(values.reduce((a, b) => a * b)));
});

test("the null space is orthonormal and completes the rank", () => {
  const wide = [tall[0], tall[1], matrix.addVectors(tall[0], tall[1])];
  const basis = spectral.nullSpace(wide);
  expect([spectral.matrixRank(wide), basis.length, spectral.matrixRank(inUnits(deficient))]).toEqual([2, 2, 3]);
  expectClose(multiply(wide, transpose(basis)), matrix.zeroMatrix(3, 2), 0, 1e-14);
  expectClose(multiply(basis, transpose(basis)), identity(2), 0, 1e-14);
  expect(spectral.nullSpace([], 2)).toEqual(identity(2));
});
