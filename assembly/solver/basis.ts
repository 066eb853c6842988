// The master problem of the cutting-plane method: minimise z + tilt'd over a box of d, with z above
// every cut. This file holds its vertex: p + 1 tight constraints and the inverse of their normals.
import { atF64, atI32, Bytes, column, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { addProduct, multiplyTransposed } from "../core/products";
import { addMultiple, dotProduct, shiftAndScale } from "../core/vectors";

const HEADER_BYTES = 128;

/** Constraints read normal'(d, z) >= bound. The first p are lower faces, the next p upper faces, the rest cuts. */
@unmanaged
export class Master {
  p: i32;
  /** p + 1. */
  size: i32;
  capacity: i32;
  cuts: i32;
  clock: i32;
  /** Exchanges since the inverse was last built afresh. */
  wear: i32;
  /** The cuts' normals, a column each. */
  normals: F64s;
  inverse: F64s;
  bounds: F64s;
  /** The rounding error of each cut's bound. */
  slack: F64s;
  lengths: F64s;
  /** normal'v for each cut, of the last v asked about. */
  products: F64s;
  rates: F64s;
  vertex: F64s;
  multipliers: F64s;
  cost: F64s;
  /** The entering normal in terms of the tight ones. */
  entering: F64s;
  scratch: F64s;
  tight: I32s;
  /** When each constraint was last tight, or TIGHT. */
  used: I32s;
}

export const TIGHT = i32.MAX_VALUE;

export function masterBytes(p: i32, capacity: i32): f64 {
  const size = f64(p + 1);
  return f64(HEADER_BYTES) + 8 * (size * (size + f64(capacity) + 9) + 6 * f64(capacity));
}

/** Lays out an empty master problem. state: masterBytes(p, capacity), with capacity > p + 1. */
export function openMaster(state: Bytes, p: i32, capacity: i32): void {
  memory.fill(state, 0, usize(masterBytes(p, capacity)));
  const master = changetype<Master>(state);
  const size = p + 1;
  master.p = p;
  master.size = size;
  master.capacity = capacity;
  master.normals = state + HEADER_BYTES;
  master.inverse = column(master.normals, size, capacity);
  master.bounds = column(master.inverse, size, size);
  master.slack = atF64(master.bounds, 2 * p + capacity);
  master.lengths = atF64(master.slack, capacity);
  master.products = atF64(master.lengths, capacity);
  master.rates = atF64(master.products, capacity);
  master.vertex = atF64(master.rates, capacity);
  master.multipliers = atF64(master.vertex, size);
  master.cost = atF64(master.multipliers, size);
  master.entering = atF64(master.cost, size);
  master.scratch = atF64(master.entering, size);
  master.tight = atF64(master.scratch, size);
  master.used = atI32(master.tight, size);
  setF64(master.cost, p, 1);
}

/** normal'v for one constraint. */
export function normalTimes(master: Master, id: i32, v: F64s): f64 {
  const p = master.p;
  if (id < 2 * p) return id < p ? getF64(v, id) : -getF64(v, id - p);
  return dotProduct(column(master.normals, p + 1, id - 2 * p), v, p + 1);
}

export function expressEntering(master: Master, id: i32): void {
  const size = master.size;
  if (id >= 2 * master.p) {
    multiplyTransposed(master.entering, master.inverse, size, size, column(master.normals, size, id - 2 * master.p));
  } else {
    for (let i = 0; i < size; i++) setF64(master.entering, i, normalTimes(master, id, column(master.inverse, size, i)));
  }
}

function eliminate(master: Master, slot: i32): void {
  const size = master.size;
  const edge = column(master.inverse, size, slot);
  shiftAndScale(edge, edge, size, 0, 1 / getF64(master.entering, slot));
  for (let i = 0; i < size; i++) {
    const share = getF64(master.entering, i);
    if (i !== slot && share !== 0) addMultiple(column(master.inverse, size, i), edge, size, -share);
  }
}

/** Makes `id` tight in place of the constraint in `slot`, after `expressEntering`. */
export function exchange(master: Master, slot: i32, id: i32): void {
  const size = master.size;
  const step = getF64(master.multipliers, slot) / getF64(master.entering, slot);
  addMultiple(master.multipliers, master.entering, size, -step);
  setF64(master.multipliers, slot, step);
  eliminate(master, slot);
  const shortfall = getF64(master.bounds, id) - normalTimes(master, id, master.vertex);
  addMultiple(master.vertex, column(master.inverse, size, slot), size, shortfall);
  setI32(master.used, getI32(master.tight, slot), ++master.clock);
  setI32(master.used, id, TIGHT);
  setI32(master.tight, slot, id);
  master.wear++;
}

/** Builds the inverse afresh, by elimination with pivoting. False if the tight normals are dependent. */
export function rebuildInverse(master: Master): bool {
  const size = master.size;
  const pending = master.scratch;
  zeroF64(master.inverse, size * size);
  for (let i = 0; i < size; i++) {
    setF64(master.inverse, i * size + i, 1);
    setI32(pending, i, getI32(master.tight, i));
    setI32(master.tight, i, -1);
  }
  for (let k = 0; k < size; k++) {
    expressEntering(master, getI32(pending, k));
    let slot = -1;
    let largest: f64 = 0;
    for (let i = 0; i < size; i++) {
      if (getI32(master.tight, i) >= 0 || !(abs(getF64(master.entering, i)) > largest)) continue;
      largest = abs(getF64(master.entering, i));
      slot = i;
    }
    if (slot < 0) return false;
    eliminate(master, slot);
    setI32(master.tight, slot, getI32(pending, k));
  }
  master.wear = 0;
  return true;
}

/** One step of iterative refinement, which clears the drift of the updates from the vertex. */
export function refineVertex(master: Master): void {
  const size = master.size;
  for (let i = 0; i < size; i++) {
    const id = getI32(master.tight, i);
    setF64(master.scratch, i, getF64(master.bounds, id) - normalTimes(master, id, master.vertex));
  }
  addProduct(master.vertex, master.vertex, master.inverse, size, size, master.scratch, 1);
}

/** The same for the multipliers, which must combine the tight normals into the cost. */
export function refineMultipliers(master: Master): void {
  const p = master.p;
  const rest = master.scratch;
  memory.copy(rest, master.cost, usize(p + 1) << 3);
  for (let i = 0; i <= p; i++) {
    const id = getI32(master.tight, i);
    const multiplier = getF64(master.multipliers, i);
    if (id >= 2 * p) addMultiple(rest, column(master.normals, p + 1, id - 2 * p), p + 1, -multiplier);
    else setF64(rest, id % p, getF64(rest, id % p) + (id < p ? -multiplier : multiplier));
  }
  multiplyTransposed(master.entering, master.inverse, p + 1, p + 1, rest);
  addMultiple(master.multipliers, master.entering, p + 1, 1);
}
