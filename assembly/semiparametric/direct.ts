// The local line at one point, summed from its definition: for windows that are sparse or badly conditioned.
//
// Values and cells are those of window.ts. `links` chains the cells in use: i32[2 (m + 2)], the cell before and the cell
// after each of -1, ..., m. At the address 0 it stands for all cells. `left` is the last cell in use that is not above the
// point, or -1.
import { addF64, atF64, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { isFlat } from "./window";

/** A window reaches at least to this nearest distinct value. */
export const NEIGHBOURS = 6;

// A shape (f64[8]) describes the weights that make the local line.
const HALF_WIDTH = 0;
const POWER = 1;
const CENTER = 2;
const PER_TOTAL = 3;
const PER_SQUARES = 4;
const POINT = 5;
export const FIRST = 6;
export const LAST = 7;

export function before(links: I32s, j: i32): i32 {
  return links ? getI32(links, 2 * j + 2) : j - 1;
}

export function after(links: I32s, j: i32): i32 {
  return links ? getI32(links, 2 * j + 3) : j + 1;
}

export function link(links: I32s, first: i32, second: i32): void {
  setI32(links, 2 * first + 3, second);
  setI32(links, 2 * second + 2, first);
}

/** The distance to the sixth nearest value, or to the farthest if there are fewer. */
export function neighbourDistance(values: F64s, m: i32, links: I32s, left: i32, point: f64): f64 {
  let right = after(links, left);
  let distance: f64 = 0;
  for (let k = 0; k < NEIGHBOURS && (left >= 0 || right < m); k++) {
    const below = left >= 0 ? point - getF64(values, left) : Infinity;
    const above = right < m ? getF64(values, right) - point : Infinity;
    distance = min(below, above);
    if (right >= m || (left >= 0 && below <= above)) left = before(links, left);
    else right = after(links, right);
  }
  return distance;
}

function kernelAt(shape: F64s, value: f64): f64 {
  const v = (value - getF64(shape, POINT)) / getF64(shape, HALF_WIDTH);
  const base = (1 - v) * (1 + v);
  let weight: f64 = 1;
  for (let k = i32(getF64(shape, POWER)); k > 0; k--) weight *= base;
  return weight;
}

/** Describes the fit at `point`. At least one cell must be in use. O(window). */
export function findShape(
  shape: F64s,
  values: F64s,
  cells: F64s,
  m: i32,
  width: i32,
  links: I32s,
  left: i32,
  point: f64,
  h: f64,
  power: i32,
): void {
  const halfWidth = max(h, neighbourDistance(values, m, links, left, point));
  const right = after(links, left);
  let first = right;
  let last = left;
  for (let j = left; j >= 0 && point - getF64(values, j) <= halfWidth; j = before(links, j)) first = j;
  for (let j = right; j < m && getF64(values, j) - point <= halfWidth; j = after(links, j)) last = j;
  setF64(shape, HALF_WIDTH, halfWidth);
  setF64(shape, POINT, point);
  setF64(shape, FIRST, f64(first));
  setF64(shape, LAST, f64(last));

  // The nearest value has the greatest kernel weight, so little cancels in the moments about it.
  const isLeftNearer = right >= m || (left >= 0 && point - getF64(values, left) <= getF64(values, right) - point);
  const nearest = getF64(values, isLeftNearer ? left : right);
  setF64(shape, POWER, abs(nearest - point) < halfWidth ? f64(power) : 0);
  let total: f64 = 0;
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let j = first; j <= last; j = after(links, j)) {
    const weight = getF64(cells, j * width) * kernelAt(shape, getF64(values, j));
    const offset = getF64(values, j) - nearest;
    total += weight;
    sum += weight * offset;
    squares += weight * offset * offset;
  }
  squares -= (sum * sum) / total;
  setF64(shape, CENTER, nearest + sum / total);
  setF64(shape, PER_TOTAL, 1 / total);
  setF64(shape, PER_SQUARES, isFlat(squares / total / halfWidth / halfWidth, halfWidth) ? 0 : 1 / squares);
}

/** What a row at `value`, of weight 1 and inside the window, counts for in the level of the line. */
export function levelWeight(shape: F64s, value: f64): f64 {
  const center = getF64(shape, CENTER);
  const tilt = (getF64(shape, POINT) - center) * (value - center) * getF64(shape, PER_SQUARES);
  return kernelAt(shape, value) * (getF64(shape, PER_TOTAL) + tilt);
}

/** Writes the line of a shape, as `solveMoments` does. */
export function applyShape(line: F64s, shape: F64s, values: F64s, cells: F64s, width: i32, links: I32s): void {
  zeroF64(line, width);
  for (let j = i32(getF64(shape, FIRST)); j <= i32(getF64(shape, LAST)); j = after(links, j)) {
    const value = getF64(values, j);
    const cell = atF64(cells, j * width);
    const weight = levelWeight(shape, value);
    const tilt = kernelAt(shape, value) * (value - getF64(shape, CENTER)) * getF64(shape, PER_SQUARES);
    addF64(line, 0, tilt * getF64(cell, 1));
    for (let c = 1; c < width; c++) addF64(line, c, weight * getF64(cell, c));
  }
}
