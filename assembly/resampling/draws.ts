// The random weights, multipliers and subsets of the resampling schemes. `state` is a generator's.
import { addF64, Bytes, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { randomBits, randomInteger, randomUniform } from "../random/generator";
import { randomExponential } from "../random/variates";

/** 1 with the sign that the lowest bit gives. */
function signOf(bits: u64): f64 {
  return reinterpret<f64>(reinterpret<u64>(1.0) | (bits << 63));
}

/** Each entry is 1 or -1, with equal chances. */
export function fillSigns(state: Bytes, target: F64s, n: i32): void {
  for (let start = 0; start < n; start += 64) {
    let bits = randomBits(state);
    for (let i = start, end = min(n, start + 64); i < end; i++, bits >>= 1) setF64(target, i, signOf(bits));
  }
}

/** Row `replicate` of Sylvester's Hadamard matrix, without its constant first column. */
export function fillBalanced(target: F64s, n: i32, replicate: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, signOf(u64(popcnt(replicate & (i + 1)))));
}

/** Each entry is `first` with the given probability, else `second`. */
export function fillTwoPoint(state: Bytes, target: F64s, n: i32, probability: f64, first: f64, second: f64): void {
  for (let i = 0; i < n; i++) setF64(target, i, select<f64>(first, second, randomUniform(state) < probability));
}

/** Laplace with centre 0 and scale 1. */
export function fillLaplace(state: Bytes, target: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, signOf(randomBits(state)) * randomExponential(state));
}

/** The counts of n draws from a resample of n units. work: i32[n]. */
export function fillDoubleCounts(state: Bytes, counts: F64s, n: i32, work: I32s): void {
  zeroF64(counts, n);
  for (let i = 0; i < n; i++) setI32(work, i, randomInteger(state, n));
  for (let i = 0; i < n; i++) addF64(counts, getI32(work, randomInteger(state, n)), 1);
}

/** The counts of n draws with Dirichlet(shape) probabilities, which Polya's urn gives without drawing those. work: i32[n]. */
export function fillUrnCounts(state: Bytes, counts: F64s, n: i32, shape: f64, work: I32s): void {
  zeroF64(counts, n);
  for (let i = 0; i < n; i++) {
    const repeats = randomUniform(state) * (f64(n) * shape + f64(i)) < f64(i);
    const unit = repeats ? getI32(work, randomInteger(state, i)) : randomInteger(state, n);
    setI32(work, i, unit);
    addF64(counts, unit, 1);
  }
}

/** For each unit, a random unit of its stratum. Stratum g has the units order[offsets[g]], ..., order[offsets[g + 1] - 1]. */
export function fillWithinStrata(state: Bytes, drawn: I32s, order: I32s, offsets: I32s, strata: i32): void {
  for (let g = 0; g < strata; g++) {
    const start = getI32(offsets, g);
    const size = getI32(offsets, g + 1) - start;
    for (let i = 0; i < size; i++) {
      setI32(drawn, getI32(order, start + i), getI32(order, start + randomInteger(state, size)));
    }
  }
}

/** counts: f64[n], how often each unit appears in drawn: i32[size]. */
export function tallyUnits(counts: F64s, n: i32, drawn: I32s, size: i32): void {
  zeroF64(counts, n);
  for (let i = 0; i < size; i++) addF64(counts, getI32(drawn, i), 1);
}

/** A random subset of 0, ..., n - 1, by Floyd's method in O(size). marks: i32[n], zero before and after. */
export function drawSubset(state: Bytes, subset: I32s, size: i32, n: i32, marks: I32s): void {
  for (let i = 0; i < size; i++) {
    const last = n - size + i;
    const candidate = randomInteger(state, last + 1);
    const unit = getI32(marks, candidate) ? last : candidate;
    setI32(marks, unit, 1);
    setI32(subset, i, unit);
  }
  for (let i = 0; i < size; i++) setI32(marks, getI32(subset, i), 0);
}

/** weights: f64[n], `kept` everywhere but at the `size` deleted units, where it is 0. */
export function fillDeletion(weights: F64s, n: i32, kept: f64, deleted: I32s, size: i32): void {
  for (let i = 0; i < n; i++) setF64(weights, i, kept);
  for (let i = 0; i < size; i++) setF64(weights, getI32(deleted, i), 0);
}

export function areWholeNumbers(values: F64s, n: i32): bool {
  for (let i = 0; i < n; i++) if (getF64(values, i) !== floor(getF64(values, i))) return false;
  return true;
}
