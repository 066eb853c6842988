// Cholesky's method for a symmetric positive definite matrix of p rows. The factor keeps L below the
// diagonal and L' above it, so that every loop runs down a column.
import { atF64, column, F64s, getF64, setF64, zeroF64 } from "./memory";
import { addColumns } from "./products";
import { dotProduct } from "./vectors";

/**
 * Replaces `matrix` (f64[p p], of which the lower triangle is read) by its factor. O(p^3).
 * Returns -1, or the first column whose pivot is not above `tolerance` times its diagonal entry;
 * the matrix is then spoilt.
 */
export function factorCholesky(matrix: F64s, p: i32, tolerance: f64): i32 {
  for (let j = 0; j < p; j++) {
    const own = column(matrix, p, j);
    const diagonal = getF64(own, j);
    addColumns(atF64(own, j), atF64(matrix, j), p, p - j, j, own, -1);
    const pivot = getF64(own, j);
    if (!(pivot > 0 && pivot > tolerance * diagonal)) return j;
    const root = sqrt(pivot);
    setF64(own, j, root);
    for (let i = j + 1; i < p; i++) {
      const entry = getF64(own, i) / root;
      setF64(own, i, entry);
      setF64(column(matrix, p, i), j, entry);
    }
  }
  return -1;
}

function substituteForward(factor: F64s, p: i32, x: F64s, first: i32): void {
  for (let i = first; i < p; i++) {
    const own = column(factor, p, i);
    setF64(x, i, (getF64(x, i) - dotProduct(atF64(own, first), atF64(x, first), i - first)) / getF64(own, i));
  }
}

function substituteBackward(factor: F64s, p: i32, x: F64s, first: i32): void {
  for (let i = p - 1; i >= first; i--) {
    const own = column(factor, p, i);
    setF64(x, i, (getF64(x, i) - dotProduct(atF64(own, i + 1), atF64(x, i + 1), p - i - 1)) / getF64(own, i));
  }
}

/** x = L^-1 x, after which |x|^2 is the quadratic form in the inverse matrix. x: f64[p]. */
export function forwardCholesky(factor: F64s, p: i32, x: F64s): void {
  substituteForward(factor, p, x, 0);
}

/** x = (L L')^-1 x. x: f64[p]. */
export function solveCholesky(factor: F64s, p: i32, x: F64s): void {
  substituteForward(factor, p, x, 0);
  substituteBackward(factor, p, x, 0);
}

/** target = (L L')^-1, exactly symmetric. target: f64[p p], not overlapping `factor`. */
export function invertCholesky(target: F64s, factor: F64s, p: i32): void {
  for (let j = 0; j < p; j++) {
    const own = column(target, p, j);
    zeroF64(atF64(own, j), p - j);
    setF64(own, j, 1);
    substituteForward(factor, p, own, j);
    substituteBackward(factor, p, own, j);
    for (let i = j + 1; i < p; i++) setF64(column(target, p, i), j, getF64(own, i));
  }
}

/** The logarithm of the determinant of L L'. */
export function logDeterminantCholesky(factor: F64s, p: i32): f64 {
  let total: f64 = 0;
  for (let j = 0; j < p; j++) total += Math.log(getF64(column(factor, p, j), j));
  return 2 * total;
}
