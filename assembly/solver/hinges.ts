// Descent along the edges of a sum of hinges, as in Barrodale and Roberts (1973). Hinge k is a pair of
// rows, and costs weights[k] for each unit by which the residual of lower[k] passes that of upper[k],
// after a slack of slacks[k].
// A vertex ties p pairs. `inverse` holds their edges: edge i opens tie i alone, at unit speed.
import { addF64, atF64, Bytes, column, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { orderValues } from "../core/ordering";
import { multiplyTransposed, multiplyVector } from "../core/products";
import { addMultiple, dotProduct, largestMagnitude, shiftAndScale } from "../core/vectors";

/** A pair that closes more slowly than this share of the fastest row depends on the tied ones. */
const LEAST_RATE = 1e-9;

/** target += factor (q[upper] - q[lower]), the direction in which the pair closes. q: f64[m p]. */
export function addPairNormal(target: F64s, q: F64s, m: i32, p: i32, lower: i32, upper: i32, factor: f64): void {
  for (let j = 0; j < p; j++)
    addF64(target, j, factor * (getF64(column(q, m, j), upper) - getF64(column(q, m, j), lower)));
}

/** Lets the pair trade places, which adds its hinge to the gradient. */
export function flipHinge(
  k: i32,
  lower: I32s,
  upper: I32s,
  weights: F64s,
  slacks: F64s,
  q: F64s,
  m: i32,
  p: i32,
  gradient: F64s,
): void {
  const row = getI32(lower, k);
  addPairNormal(gradient, q, m, p, row, getI32(upper, k), getF64(weights, k));
  setI32(lower, k, getI32(upper, k));
  setI32(upper, k, row);
  setF64(slacks, k, -getF64(slacks, k));
}

/**
 * The tie whose edge falls most steeply. Writes its slope for a unit of distance, the edge's length,
 * and 1 if the pair must cross rather than part. result: f64[3]. work: f64[p].
 */
export function steepestEdge(
  inverse: F64s,
  p: i32,
  gradient: F64s,
  ties: I32s,
  weights: F64s,
  result: F64s,
  work: F64s,
): i32 {
  multiplyTransposed(work, inverse, p, p, gradient);
  let steepest = 0;
  setF64(result, 0, Infinity);
  for (let i = 0; i < p; i++) {
    const parting = -getF64(work, i);
    const crossing = getF64(weights, getI32(ties, i)) - parting;
    const length = sqrt(dotProduct(column(inverse, p, i), column(inverse, p, i), p));
    if (!(min(parting, crossing) / length < getF64(result, 0))) continue;
    steepest = i;
    setF64(result, 0, min(parting, crossing) / length);
    setF64(result, 1, length);
    setF64(result, 2, f64(crossing < parting));
  }
  return steepest;
}

/**
 * Moves along `direction`, on which the objective falls at `slope` < 0, flipping the hinges that it
 * passes, up to the one where it stops falling. Returns that hinge; or -1, without moving, if a row
 * would have to go further than `reach`.
 * Updates `residuals`, `point` and `gradient`. work: f64[m + 4 count]. orderWork: orderingBytes(count).
 */
export function searchHinges(
  direction: F64s,
  slope: f64,
  reach: f64,
  lower: I32s,
  upper: I32s,
  weights: F64s,
  slacks: F64s,
  count: i32,
  q: F64s,
  m: i32,
  p: i32,
  residuals: F64s,
  point: F64s,
  gradient: F64s,
  work: F64s,
  orderWork: Bytes,
): i32 {
  const speeds = work;
  const steps = atF64(speeds, m);
  const sorted = atF64(steps, count);
  const met = atF64(sorted, count);
  const order = atF64(met, count);
  multiplyVector(speeds, q, m, p, direction);
  const fastest = largestMagnitude(speeds, m);
  let size = 0;
  for (let k = 0; k < count; k++) {
    const rate = getF64(speeds, getI32(upper, k)) - getF64(speeds, getI32(lower, k));
    const gap = getF64(residuals, getI32(upper, k)) - getF64(residuals, getI32(lower, k)) + getF64(slacks, k);
    setF64(steps, size, max(gap, 0) / rate);
    setI32(met, size, k);
    size += i32(rate > LEAST_RATE * fastest) & i32(gap * fastest <= reach * rate) & i32(getF64(weights, k) > 0);
  }
  orderValues(steps, size, order, sorted, orderWork);
  let passed = 0;
  let hinge = -1;
  for (let rest = slope; passed < size; passed++) {
    hinge = getI32(met, getI32(order, passed));
    rest += getF64(weights, hinge) * (getF64(speeds, getI32(upper, hinge)) - getF64(speeds, getI32(lower, hinge)));
    if (rest >= 0) break;
  }
  if (passed === size) return -1;
  for (let i = 0; i < passed; i++)
    flipHinge(getI32(met, getI32(order, i)), lower, upper, weights, slacks, q, m, p, gradient);
  addMultiple(residuals, speeds, m, -getF64(sorted, passed));
  addMultiple(point, direction, p, getF64(sorted, passed));
  return hinge;
}

/** Updates the edges after the tie in `slot` gives way to one with this `normal`. work: f64[p]. */
export function exchangeTie(inverse: F64s, p: i32, slot: i32, normal: F64s, work: F64s): void {
  multiplyTransposed(work, inverse, p, p, normal);
  const edge = column(inverse, p, slot);
  shiftAndScale(edge, edge, p, 0, 1 / getF64(work, slot));
  for (let i = 0; i < p; i++) if (i !== slot) addMultiple(column(inverse, p, i), edge, p, -getF64(work, i));
}
