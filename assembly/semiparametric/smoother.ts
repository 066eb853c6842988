// Local linear smoothing of several columns against one variable, whose standard deviation is 1.
import { addF64, atF64, column, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { countAtMost } from "../core/search";
import { applyShape, FIRST, findShape, LAST, levelWeight, NEIGHBOURS } from "./direct";
import { countInWindow, momentSize, slideMoments, solveMoments } from "./window";

/**
 * Merges rows of equal value into the values and cells of window.ts, and returns their number. O(n count).
 * sorted: f64[n], the value of each row of `order`. weights: f64[n]. columns: n by count. width: even, above count.
 * values: f64[n]. cells: f64[n width]. cellOfRow: i32[n].
 */
export function mergeRows(
  sorted: F64s,
  order: I32s,
  n: i32,
  weights: F64s,
  columns: F64s,
  count: i32,
  width: i32,
  values: F64s,
  cells: F64s,
  cellOfRow: I32s,
): i32 {
  zeroF64(cells, n * width);
  let last = -1;
  for (let i = 0; i < n; i++) {
    if (last < 0 || getF64(sorted, i) !== getF64(values, last)) setF64(values, ++last, getF64(sorted, i));
    const row = getI32(order, i);
    const weight = getF64(weights, row);
    const cell = atF64(cells, last * width);
    setI32(cellOfRow, row, last);
    addF64(cell, 0, weight);
    for (let c = 0; c < count; c++) addF64(cell, c + 1, weight * getF64(column(columns, n, c), row));
  }
  return last + 1;
}

/**
 * Writes the local line at each of `points` (f64[count], ascending): the slope of the first column, and then the level of
 * each. O(m + count). lines: f64[count width]. moments: f64[count (2 width + 4)]. work: f64[9 width + 10].
 */
export function fitLines(
  values: F64s,
  cells: F64s,
  m: i32,
  width: i32,
  points: F64s,
  count: i32,
  h: f64,
  power: i32,
  lines: F64s,
  moments: F64s,
  work: F64s,
): void {
  slideMoments(values, cells, m, width, points, count, h, power, moments, work);
  let left = -1;
  for (let i = 0; i < count; i++) {
    const line = atF64(lines, i * width);
    const own = atF64(moments, i * momentSize(width));
    if (countInWindow(own, width) >= NEIGHBOURS && solveMoments(line, own, width, h)) continue;
    const point = getF64(points, i);
    while (left + 1 < m && getF64(values, left + 1) <= point) left++;
    findShape(work, values, cells, m, width, 0, left, point, h, power);
    applyShape(line, work, values, cells, width, 0);
  }
}

/** Gives each of n rows the line at `lineOfRow`. levels: n by count. slopes: f64[n]. */
export function spreadLines(
  lines: F64s,
  width: i32,
  lineOfRow: I32s,
  n: i32,
  count: i32,
  levels: F64s,
  slopes: F64s,
): void {
  for (let i = 0; i < n; i++) {
    const line = atF64(lines, getI32(lineOfRow, i) * width);
    setF64(slopes, i, getF64(line, 0));
    for (let c = 0; c < count; c++) setF64(column(levels, n, c), i, getF64(line, c + 1));
  }
}

/**
 * Adds to `shares` (f64[clusters]) each cluster's part of the smooth at `point`. O(log n + window).
 * sorted, terms, clusters: for each of the n rows in ascending order, its value, its weight times the column to be
 * smoothed, and its cluster. shape: f64[8].
 */
export function addClusterShares(
  shares: F64s,
  values: F64s,
  cells: F64s,
  m: i32,
  width: i32,
  point: f64,
  h: f64,
  power: i32,
  sorted: F64s,
  terms: F64s,
  clusters: I32s,
  n: i32,
  shape: F64s,
): void {
  findShape(shape, values, cells, m, width, 0, countAtMost(values, m, point) - 1, point, h, power);
  const least = getF64(values, i32(getF64(shape, FIRST)));
  let i = countAtMost(sorted, n, getF64(values, i32(getF64(shape, LAST)))) - 1;
  for (; i >= 0 && getF64(sorted, i) >= least; i--) {
    addF64(shares, getI32(clusters, i), levelWeight(shape, getF64(sorted, i)) * getF64(terms, i));
  }
}
