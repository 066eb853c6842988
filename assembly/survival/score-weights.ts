// The integral of a score function, as a cubic on each of a set of cells. The cells halve in width
// towards both ends of (0, 1), where scores may be unbounded: a cell is named by the exponent and the
// leading mantissa bits of the distance to its end. A table holds the lower half, then the upper.
import { atF64, F64s, getF64, setF64 } from "../core/memory";

const OCTAVES = 30;
const MANTISSA_BITS = 6;
/** Cell 0 reaches from the end to the first octave. */
const CELLS = (OCTAVES << MANTISSA_BITS) + 1;
const SHIFT: u64 = 52 - MANTISSA_BITS;
const FIRST_KEY = (1022 - OCTAVES) << MANTISSA_BITS;
/** The outer nodes of the three-point Gauss-Legendre rule lie this far from the middle of a unit cell. */
const NODE: f64 = 0.3872983346207417;

function cellStart(cell: i32): f64 {
  return cell === 0 ? 0 : reinterpret<f64>(u64(FIRST_KEY + cell - 1) << SHIFT);
}

/** The number of points at which a score function is tabulated. */
export function scoreNodeCount(): i32 {
  return 6 * CELLS;
}

/** Writes those points. */
export function writeScoreNodes(nodes: F64s): void {
  for (let cell = 0; cell < CELLS; cell++) {
    const start = cellStart(cell);
    for (let k = 0; k < 3; k++) {
      const distance = start + (cellStart(cell + 1) - start) * (0.5 + f64(k - 1) * NODE);
      setF64(nodes, 3 * cell + k, distance);
      setF64(nodes, 3 * (CELLS + cell) + k, 1 - distance);
    }
  }
}

/** Integrates the parabola through each cell's three `values`. table: f64[4/3 scoreNodeCount()]. */
export function integrateScores(values: F64s, table: F64s): void {
  let total: f64 = 0;
  for (let index = 0; index < 2 * CELLS; index++) {
    const cell = index % CELLS;
    if (cell === 0) total = 0;
    const low = getF64(values, 3 * index);
    const middle = getF64(values, 3 * index + 1);
    const high = getF64(values, 3 * index + 2);
    const slope = (high - low) / (2 * NODE);
    const bend = (high + low - 2 * middle) / (2 * NODE * NODE);
    setF64(table, 4 * index, total);
    setF64(table, 4 * index + 1, middle - 0.5 * slope + 0.25 * bend);
    setF64(table, 4 * index + 2, 0.5 * (slope - bend));
    setF64(table, 4 * index + 3, bend / 3);
    total += (cellStart(cell + 1) - cellStart(cell)) * (middle + bend / 12);
  }
}

/** The integral over the `distance` (at most 1/2) nearest the end that this half of the table serves. */
function integralFromEnd(half: F64s, distance: f64): f64 {
  const cell = min(max(i32(reinterpret<u64>(distance) >> SHIFT) - FIRST_KEY + 1, 0), CELLS - 1);
  const start = cellStart(cell);
  const s = (distance - start) / (cellStart(cell + 1) - start);
  const cubic = atF64(half, 4 * cell);
  return getF64(cubic, 0) + (distance - start) * (getF64(cubic, 1) + s * (getF64(cubic, 2) + s * getF64(cubic, 3)));
}

/**
 * The log-rank weights that give the R-estimator of Satten, Li, Zhao and Strawderman: at each time,
 * the mean score over what remains of the curve less the mean score over its jump.
 * survival: f64[m + 1], from `productLimit`. phi: f64[m].
 */
export function writeScoreWeights(table: F64s, survival: F64s, m: i32, phi: F64s): void {
  const upper = atF64(table, 4 * CELLS);
  const whole = integralFromEnd(table, 0.5) + integralFromEnd(upper, 0.5);
  let remainingBefore = whole;
  for (let t = 0; t < m; t++) {
    const after = getF64(survival, t + 1);
    const jump = getF64(survival, t) - after;
    let weight: f64 = 0;
    if (jump > 0 && after > 0) {
      const remaining = after > 0.5 ? whole - integralFromEnd(table, 1 - after) : integralFromEnd(upper, after);
      weight = remaining / after - (remainingBefore - remaining) / jump;
      remainingBefore = remaining;
    }
    setF64(phi, t, weight);
  }
}
