// The cross-products of the chosen rows.
import { addF64, atF64, column, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";
import { gramMatrix } from "../core/products";
import { dotProduct, gatherValues } from "../core/vectors";
import { Search } from "./search";

/** A column with less than this share of its sum of squares left by the earlier ones depends on them. */
export const LEAST_PIVOT: f64 = 1e-11;

/** Fills `gathered` with these rows of the design, and `gram` with their cross-products. */
export function gatherMoments(search: Search, rows: I32s, count: i32): void {
  for (let j = 0; j < search.k; j++) {
    gatherValues(column(search.gathered, count, j), column(search.design, search.n, j), rows, count);
  }
  gramMatrix(search.gram, search.gathered, count, search.k);
}

/** Adds the rows that entered to the lower triangle and subtracts those that left. False if that cancelled too many digits. */
function applyChanges(search: Search): bool {
  const k = search.k;
  const row = search.step;
  const removed = search.direction;
  zeroF64(removed, k);
  for (let c = 0; c < search.changes; c++) {
    const i = getI32(search.changed, c);
    const sign = 2 * getF64(search.mask, i) - 1;
    for (let j = 0; j < k; j++) setF64(row, j, getF64(column(search.design, search.n, j), i));
    for (let j = 0; j < k; j++) {
      const value = getF64(row, j);
      const target = column(search.gram, k, j);
      if (sign < 0) addF64(removed, j, value * value);
      for (let l = j; l < k; l++) addF64(target, l, sign * value * getF64(row, l));
    }
  }
  for (let j = 0; j < k; j++) if (getF64(removed, j) > 4 * getF64(column(search.gram, k, j), j)) return false;
  return true;
}

/** Brings the lower triangle of `gram` up to the last choice. */
export function updateMoments(search: Search): void {
  if (!(search.changes < search.h >> 2 && applyChanges(search))) gatherMoments(search, search.rows, search.h);
  search.updatable = true;
}

/**
 * After `factorCholesky` has failed at column j: the combination of the first j + 1 columns that
 * vanishes, with 1 for column j. direction: f64[k].
 */
export function vanishingDirection(factor: F64s, k: i32, j: i32, direction: F64s): void {
  zeroF64(direction, k);
  setF64(direction, j, 1);
  for (let i = j - 1; i >= 0; i--) {
    const own = column(factor, k, i);
    setF64(direction, i, -dotProduct(atF64(own, i + 1), atF64(direction, i + 1), j - i) / getF64(own, i));
  }
}
