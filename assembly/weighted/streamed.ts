// Pair weights without structure, a row of pairs at a time. x: f64[n p], column-major.
import {
  addF64,
  atF64,
  column,
  F64s,
  getF64,
  getI32,
  getPair,
  I32s,
  setF64,
  setPair,
  sumPair,
  zeroF64,
} from "../core/memory";
import { addMultiple, sumValues } from "../core/vectors";

/** weights[j] = 1 / |x_i - x_j| for j > i, or 0 if the rows coincide. weights: f64[n + 1]. */
export function inverseDistancesFrom(weights: F64s, x: F64s, n: i32, p: i32, i: i32): void {
  zeroF64(atF64(weights, i + 1), n - i);
  for (let k = 0; k < p; k++) {
    const values = column(x, n, k);
    const own = f64x2.splat(getF64(values, i));
    for (let j = i + 1; j < n; j += 2) {
      const difference = f64x2.sub(getPair(values, j), own);
      setPair(weights, j, f64x2.add(getPair(weights, j), f64x2.mul(difference, difference)));
    }
  }
  for (let j = i + 1; j < n; j += 2) {
    const squares = getPair(weights, j);
    setPair(weights, j, v128.and(f64x2.div(f64x2.splat(1), f64x2.sqrt(squares)), f64x2.gt(squares, f64x2.splat(0))));
  }
}

/** The same weights for `count` listed pairs, whose members are positions in `rows`. */
export function inverseDistancesOf(weights: F64s, x: F64s, n: i32, p: i32, rows: I32s, pairs: I32s, count: i32): void {
  for (let c = 0; c < count; c++) {
    const i = getI32(rows, getI32(pairs, 2 * c));
    const j = getI32(rows, getI32(pairs, 2 * c + 1));
    let square: f64 = 0;
    for (let k = 0; k < p; k++) {
      const difference = getF64(column(x, n, k), j) - getF64(column(x, n, k), i);
      square += difference * difference;
    }
    setF64(weights, c, square > 0 ? 1 / sqrt(square) : 0);
  }
}

/**
 * Adds the pairs (i, j > i) to both of their rows: c_ij to `totals` (f64[n]) and c_ij (x_i - x_j) to
 * `differences` (f64[n p]). c_ij is weights[j] times the two `masses`, and if `signed`, times the sign
 * of ranks_i - ranks_j. weights: f64[n + 1], overwritten.
 */
export function addPairsOfRow(
  totals: F64s,
  differences: F64s,
  weights: F64s,
  i: i32,
  masses: F64s,
  signed: bool,
  ranks: F64s,
  x: F64s,
  n: i32,
  p: i32,
): void {
  const mass = f64x2.splat(getF64(masses, i));
  const rank = f64x2.splat(getF64(ranks, i));
  for (let j = i + 1; j < n; j += 2) {
    let pair = f64x2.mul(getPair(weights, j), f64x2.mul(mass, getPair(masses, j)));
    if (signed) {
      const others = getPair(ranks, j);
      pair = f64x2.sub(v128.and(pair, f64x2.gt(rank, others)), v128.and(pair, f64x2.lt(rank, others)));
    }
    setPair(weights, j, pair);
  }
  const mirror: f64 = signed ? -1 : 1;
  addF64(totals, i, sumValues(atF64(weights, i + 1), n - 1 - i));
  addMultiple(atF64(totals, i + 1), atF64(weights, i + 1), n - 1 - i, mirror);
  for (let k = 0; k < p; k++) addDifferences(column(differences, n, k), weights, column(x, n, k), i, n, mirror);
}

function addDifferences(target: F64s, weights: F64s, values: F64s, i: i32, n: i32, mirror: f64): void {
  const own = f64x2.splat(getF64(values, i));
  const mirrors = f64x2.splat(mirror);
  let total = f64x2.splat(0);
  let j = i + 1;
  for (; j + 2 <= n; j += 2) {
    const terms = f64x2.mul(getPair(weights, j), f64x2.sub(own, getPair(values, j)));
    total = f64x2.add(total, terms);
    setPair(target, j, f64x2.sub(getPair(target, j), f64x2.mul(mirrors, terms)));
  }
  addF64(target, i, sumPair(total));
  if (j === n) return;
  const term = getF64(weights, j) * (getF64(values, i) - getF64(values, j));
  addF64(target, i, term);
  addF64(target, j, -mirror * term);
}
