import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { withArena } from "../../src/wasm/arena";
import { coreKernels } from "../../src/wasm/generated/core";
import { expectClose } from "../support/expect";
import { random, times } from "../support/random";

test.each([1, 2, 5, 14])("the factor of %i rows solves, inverts and gives the determinant", (p) => {
  const draw = random(p);
  const x = new Matrix(times(p + 3, () => times(p, draw.normal)));
  const matrix = x.transpose().mmul(x);
  const right = times(p, draw.normal);
  const solution = inverse(matrix).mmul(Matrix.columnVector(right));
  withArena((arena) => {
    const kernels = coreKernels();
    const [factor, inverted] = [arena.f64From(matrix.to1DArray()), arena.f64(p * p)];
    const [solved, half] = [arena.f64From(right), arena.f64From(right)];
    expect(kernels.factorCholesky(factor, p, 0)).toBe(-1);
    kernels.solveCholesky(factor, p, solved);
    kernels.forwardCholesky(factor, p, half);
    kernels.invertCholesky(inverted, factor, p);
    expectClose(solved.read(), solution.to1DArray(), 1e-9);
    expectClose(kernels.dotProduct(half, half, p), solution.dot(Matrix.columnVector(right)), 1e-9);
    expectClose(inverted.read(), inverse(matrix).to1DArray(), 1e-9);
    expectClose(kernels.logDeterminantCholesky(factor, p), Math.log(determinant(matrix)));
  });
});

test("the factorisation names the first column that depends on the others", () => {
  withArena((arena) => {
    expect(coreKernels().factorCholesky(arena.f64From([1, 2, 2, 1]), 2, 0)).toBe(1);
    expect(coreKernels().factorCholesky(arena.f64From([1, 1, 1, 1 + 1e-13]), 2, 1e-12)).toBe(1);
  });
});
