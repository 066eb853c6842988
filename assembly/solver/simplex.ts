// Moves the master problem's vertex: dual steps after a new cut or bound, primal steps after a new tilt.
import { Bytes, column, F64s, getF64, getI32, setF64, setI32, zeroF64, zeroI32 } from "../core/memory";
import { multiplyTransposed } from "../core/products";
import { dotProduct, largestMagnitude, shiftAndScale } from "../core/vectors";
import {
  exchange,
  expressEntering,
  Master,
  normalTimes,
  rebuildInverse,
  refineMultipliers,
  refineVertex,
  TIGHT,
} from "./basis";

const ROUNDING = 4 * f64.EPSILON;
const FACE_SLACK = 1e-12;
/** Smaller pivots, relative to the largest, would make the tight normals nearly dependent. */
const LEAST_PIVOT = 1e-10;

function reach(master: Master): f64 {
  return sqrt(dotProduct(master.vertex, master.vertex, master.p));
}

/** The violation of a constraint that is only rounding, at a vertex `distance` from the centre. */
function allowance(master: Master, id: i32, distance: f64): f64 {
  const bound = abs(getF64(master.bounds, id));
  const cut = id - 2 * master.p;
  if (cut < 0) return FACE_SLACK * (bound + distance);
  return getF64(master.slack, cut) + ROUNDING * (bound + getF64(master.lengths, cut) * distance);
}

function mostViolated(master: Master): i32 {
  const faces = 2 * master.p;
  const distance = reach(master);
  multiplyTransposed(master.products, master.normals, master.size, master.cuts, master.vertex);
  let worst = -1;
  let depth: f64 = 0;
  for (let id = 0; id < faces + master.cuts; id++) {
    const value = id < faces ? normalTimes(master, id, master.vertex) : getF64(master.products, id - faces);
    const violation = getF64(master.bounds, id) - value;
    if (!(violation > 0) || getI32(master.used, id) === TIGHT || violation <= allowance(master, id, distance)) continue;
    const scaled = id < faces ? violation : violation / (getF64(master.lengths, id - faces) + 1e-6);
    if (scaled > depth) {
      depth = scaled;
      worst = id;
    }
  }
  return worst;
}

/** The dual ratio test. Among ratios that tie within rounding, the largest pivot wins (Harris 1973). */
function leavingSlot(master: Master): i32 {
  const floor = LEAST_PIVOT * largestMagnitude(master.entering, master.size);
  let limit = Infinity;
  for (let i = 0; i < master.size; i++) {
    const pivot = getF64(master.entering, i);
    if (pivot > floor) limit = min(limit, (max(0, getF64(master.multipliers, i)) + 1e-14) / pivot);
  }
  let slot = -1;
  let largest = floor;
  for (let i = 0; i < master.size; i++) {
    const pivot = getF64(master.entering, i);
    if (pivot > largest && getF64(master.multipliers, i) / pivot <= limit) {
      largest = pivot;
      slot = i;
    }
  }
  return slot;
}

function stepLimit(master: Master): i32 {
  return 200 + 40 * master.size;
}

function maintain(master: Master): bool {
  if (master.wear < 50 + 4 * master.size) return true;
  if (!rebuildInverse(master)) return false;
  refineVertex(master);
  refineMultipliers(master);
  return true;
}

function dualSteps(master: Master): bool {
  let refined = false;
  for (let step = stepLimit(master); step > 0; step--) {
    const id = mostViolated(master);
    if (id < 0) {
      if (refined) return true;
      refineVertex(master);
      refined = true;
      continue;
    }
    expressEntering(master, id);
    const slot = leavingSlot(master);
    if (slot < 0) return false;
    exchange(master, slot, id);
    if (!maintain(master)) return false;
    refined = false;
  }
  return false;
}

/** Starts again from one cut and the corner that it favours, which is dual feasible. */
function restart(master: Master, cut: i32): bool {
  const p = master.p;
  zeroI32(master.used, 2 * p + master.capacity);
  for (let j = 0; j < p; j++) {
    const slope = getF64(master.cost, j) - getF64(column(master.normals, p + 1, cut), j);
    setI32(master.tight, j, slope >= 0 ? j : p + j);
  }
  setI32(master.tight, p, 2 * p + cut);
  for (let i = 0; i <= p; i++) setI32(master.used, getI32(master.tight, i), TIGHT);
  if (!rebuildInverse(master)) return false;
  zeroF64(master.vertex, p + 1);
  zeroF64(master.multipliers, p + 1);
  refineVertex(master);
  refineMultipliers(master);
  return true;
}

/** Restores feasibility after new cuts or bounds, and writes the solution (d, z). False if rounding defeats it. */
export function solveMaster(state: Bytes, solution: F64s): bool {
  const master = changetype<Master>(state);
  // The clock runs from the first exchange, so until then there is no vertex to start from.
  const solved = (master.clock > 0 && dualSteps(master)) || (restart(master, 0) && dualSteps(master));
  memory.copy(solution, master.vertex, usize(master.size) << 3);
  return solved;
}

/**
 * Adds z >= value + gradient'd, in place of the longest idle cut if need be. `slack` is the rounding
 * error of `value`. Returns whether it cuts off the vertex.
 */
export function addMasterCut(state: Bytes, gradient: F64s, scale: f64, value: f64, slack: f64): bool {
  const master = changetype<Master>(state);
  const p = master.p;
  let cut = master.cuts;
  if (cut < master.capacity) master.cuts++;
  else {
    cut = 0;
    for (let k = 1; k < master.cuts; k++)
      if (getI32(master.used, 2 * p + k) < getI32(master.used, 2 * p + cut)) cut = k;
  }
  const normal = column(master.normals, p + 1, cut);
  shiftAndScale(normal, gradient, p, 0, -scale);
  setF64(normal, p, 1);
  setF64(master.bounds, 2 * p + cut, value);
  setF64(master.slack, cut, slack);
  setF64(master.lengths, cut, sqrt(dotProduct(normal, normal, p)));
  setI32(master.used, 2 * p + cut, master.clock);
  // Twice the allowance, so that a cut which the vertex already obeys never counts as new.
  return value - dotProduct(normal, master.vertex, p + 1) > 2 * allowance(master, 2 * p + cut, reach(master));
}

export function boundMaster(state: Bytes, j: i32, lower: f64, upper: f64): void {
  const master = changetype<Master>(state);
  setF64(master.bounds, j, lower);
  setF64(master.bounds, master.p + j, -upper);
  if (getI32(master.used, j) === TIGHT || getI32(master.used, master.p + j) === TIGHT) refineVertex(master);
}

/** How fast the cost rises, for each unit of distance, along the edge that leaves the constraint in `slot`. */
function edgeSlope(master: Master, slot: i32): f64 {
  const edge = column(master.inverse, master.size, slot);
  return getF64(master.multipliers, slot) / sqrt(dotProduct(edge, edge, master.p));
}

/** Writes the slope that presses each coordinate against a face: negative for the lower, else 0. Returns the least slope of any edge. */
export function masterSlopes(state: Bytes, pressures: F64s): f64 {
  const master = changetype<Master>(state);
  const p = master.p;
  refineMultipliers(master);
  zeroF64(pressures, p);
  let least = Infinity;
  for (let slot = 0; slot <= p; slot++) {
    const id = getI32(master.tight, slot);
    const slope = edgeSlope(master, slot);
    if (slope < least) least = slope;
    if (id < 2 * p) setF64(pressures, id % p, id < p ? -max(0, slope) : max(0, slope));
  }
  return least;
}

/** The primal ratio test: the first constraint that the vertex meets along `edge`. */
function blockingConstraint(master: Master, edge: F64s): i32 {
  const faces = 2 * master.p;
  const distance = reach(master);
  const floor = LEAST_PIVOT * largestMagnitude(edge, master.size);
  multiplyTransposed(master.products, master.normals, master.size, master.cuts, master.vertex);
  multiplyTransposed(master.rates, master.normals, master.size, master.cuts, edge);
  let first = -1;
  let nearest = Infinity;
  for (let id = 0; id < faces + master.cuts; id++) {
    const rate = id < faces ? -normalTimes(master, id, edge) : -getF64(master.rates, id - faces);
    if (!(rate > floor) || getI32(master.used, id) === TIGHT) continue;
    const value = id < faces ? normalTimes(master, id, master.vertex) : getF64(master.products, id - faces);
    // The allowance makes the steepest of several constraints through the vertex come first.
    const ratio = (max(0, value - getF64(master.bounds, id)) + 0.5 * allowance(master, id, distance)) / rate;
    if (ratio < nearest) {
      nearest = ratio;
      first = id;
    }
  }
  return first;
}

/** Sets the cost of coordinate j, and moves a solved master to the new optimum. Slopes within `level` of 0 are level. */
export function tiltMaster(state: Bytes, j: i32, tilt: f64, level: f64): void {
  const master = changetype<Master>(state);
  setF64(master.cost, j, tilt);
  refineMultipliers(master);
  for (let step = stepLimit(master); step > 0; step--) {
    let slot = -1;
    let steepest = -level;
    for (let i = 0; i < master.size; i++) {
      if (getF64(master.multipliers, i) >= 0 || !(edgeSlope(master, i) < steepest)) continue;
      steepest = edgeSlope(master, i);
      slot = i;
    }
    if (slot < 0) return;
    const id = blockingConstraint(master, column(master.inverse, master.size, slot));
    if (id < 0) break;
    expressEntering(master, id);
    exchange(master, slot, id);
    if (!maintain(master)) break;
  }
  restart(master, 0);
}
