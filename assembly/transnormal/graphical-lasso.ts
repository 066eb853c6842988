import { atF64, Bytes, column, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { addMultiple, gatherValues, scatterValues } from "../core/vectors";

const MAX_PASSES = 1000;
const MAX_ROUNDS = 20;

/** The size of `work` for a sweep over p variables. */
export function graphicalLassoBytes(p: i32): f64 {
  return 8 * f64(p) * (f64(p) + 4);
}

/** Coordinate descent on a lasso whose Gram matrix has a unit diagonal. `slack` is minus the gradient, and is kept up to date. */
function descend(gram: F64s, k: i32, beta: F64s, slack: F64s, lambda: f64, tolerance: f64): void {
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    let largest: f64 = 0;
    for (let a = 0; a < k; a++) {
      const free = getF64(beta, a) + getF64(slack, a);
      const next = abs(free) > lambda ? free - copysign(lambda, free) : 0;
      const step = next - getF64(beta, a);
      if (step === 0) continue;
      setF64(beta, a, next);
      addMultiple(slack, column(gram, k, a), k, -step);
      if (abs(step) > largest) largest = abs(step);
    }
    if (largest <= tolerance) return;
  }
}

/** target = matrix * beta, passing over the zeros of beta. */
function sparseProduct(target: F64s, matrix: F64s, p: i32, beta: F64s): void {
  zeroF64(target, p);
  for (let l = 0; l < p; l++) if (getF64(beta, l) !== 0) addMultiple(target, column(matrix, p, l), p, getF64(beta, l));
}

/** The lasso of variable j on the rest, on a growing active set. Leaves covariance * beta at the start of `work`. */
function regress(
  work: Bytes,
  beta: F64s,
  covariance: F64s,
  observed: F64s,
  p: i32,
  j: i32,
  lambda: f64,
  tolerance: f64,
): void {
  const fitted = work;
  const packed = atF64(fitted, p);
  const slack = atF64(packed, p);
  const active: I32s = atF64(slack, p);
  const gram = atF64(active, p);
  sparseProduct(fitted, covariance, p, beta);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    let k = 0;
    let entering = round === 0;
    for (let l = 0; l < p; l++) {
      const gap = getF64(observed, l) - getF64(fitted, l);
      if (l === j || (getF64(beta, l) === 0 && abs(gap) <= lambda)) continue;
      if (getF64(beta, l) === 0 && abs(gap) > lambda + tolerance) entering = true;
      setF64(slack, k, gap);
      setI32(active, k++, l);
    }
    if (!entering) break;
    for (let a = 0; a < k; a++) gatherValues(column(gram, k, a), column(covariance, p, getI32(active, a)), active, k);
    gatherValues(packed, beta, active, k);
    descend(gram, k, packed, slack, lambda, tolerance);
    scatterValues(beta, packed, active, k);
    sparseProduct(fitted, covariance, p, beta);
  }
}

/**
 * One sweep of block coordinate descent for the graphical lasso (Friedman, Hastie and Tibshirani 2008).
 * All matrices are f64[p p]. sample, covariance: symmetric, with a unit diagonal; `covariance` is positive
 * definite, and within `lambda` of `sample`. Column j of `regressions` is the lasso of variable j on the rest.
 * work: graphicalLassoBytes(p). Returns the largest change in `covariance`.
 */
export function sweepGraphicalLasso(
  sample: F64s,
  covariance: F64s,
  regressions: F64s,
  p: i32,
  lambda: f64,
  tolerance: f64,
  work: Bytes,
): f64 {
  const fitted = work;
  let change: f64 = 0;
  for (let j = 0; j < p; j++) {
    regress(fitted, column(regressions, p, j), covariance, column(sample, p, j), p, j, lambda, tolerance);
    for (let l = 0; l < p; l++) {
      if (l === j) continue;
      change = max(change, abs(getF64(fitted, l) - getF64(covariance, j * p + l)));
      setF64(covariance, j * p + l, getF64(fitted, l));
      setF64(covariance, l * p + j, getF64(fitted, l));
    }
  }
  return change;
}
