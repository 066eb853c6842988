// A radix sort on words that hold a short key above a position. Keys are spread almost evenly, so
// two or three passes order nearly everything, and the few runs of equal keys are finished exactly.
import { atF64, atI32, Bytes, F64s, getF64, getI32, getPair, I32s, setF64, setI32, zeroI32 } from "./memory";

const INSERTION_LIMIT = 24;
const MAX_DIGIT_BITS = 11;
const COUNT_BYTES = (3 * 4) << MAX_DIGIT_BITS;
const SAMPLE = 15;

/** The size of `work` for ordering n values. */
export function orderingBytes(n: i32): f64 {
  return 16 * f64(n) + f64(COUNT_BYTES) + 16;
}

/** Five bits more than it takes to tell n values apart, so that few keys collide. */
function keyBits(n: i32): i32 {
  return min(37 - clz(n - 1), 30);
}

/** An unsigned integer that sorts as the value does, with -0 equal to 0. */
function exactKey(value: f64): u64 {
  const bits = reinterpret<i64>(value + 0);
  return u64(bits ^ ((bits >> 63) | i64.MIN_VALUE));
}

/** Sorts in place by insertion, giving up (false) after `budget` moves. */
function insertionSort(values: F64s, order: I32s, n: i32, budget: f64): bool {
  let moves: i64 = 0;
  for (let i = 1; i < n; i++) {
    const value = getF64(values, i);
    if (!(value < getF64(values, i - 1))) continue;
    const row = getI32(order, i);
    let j = i;
    do {
      setF64(values, j, getF64(values, j - 1));
      setI32(order, j, getI32(order, j - 1));
      j--;
    } while (j > 0 && value < getF64(values, j - 1));
    setF64(values, j, value);
    setI32(order, j, row);
    moves += i64(i - j);
    if (f64(moves) > budget * f64(i + 64)) return false;
  }
  return true;
}

/** Sorts the n words at `words` by `bits` bits of their upper halves. Returns `words` or `spare`, whichever holds them. */
function radixPasses(words: usize, spare: usize, n: i32, bits: i32, counts: I32s): usize {
  const passes = bits > 2 * MAX_DIGIT_BITS ? 3 : 2;
  const width = (bits + passes - 1) / passes;
  const size = 1 << width;
  const mask = size - 1;
  const bytes = usize(n) << 3;
  zeroI32(counts, passes * size);
  for (let at = words; at < words + bytes; at += 8) {
    const key = load<i32>(at, 4);
    const low = atI32(counts, key & mask);
    const middle = atI32(counts, size + ((key >> width) & mask));
    store<i32>(low, load<i32>(low) + 8);
    store<i32>(middle, load<i32>(middle) + 8);
    if (passes === 3) {
      const high = atI32(counts, 2 * size + (key >> (2 * width)));
      store<i32>(high, load<i32>(high) + 8);
    }
  }
  let from = words;
  let to = spare;
  for (let pass = 0; pass < passes; pass++) {
    const targets = atI32(counts, pass * size);
    let next = i32(to);
    for (let digit = 0; digit < size; digit++) {
      const count = getI32(targets, digit);
      setI32(targets, digit, next);
      next += count;
    }
    const shift = u64(32 + pass * width);
    for (let at = from; at < from + bytes; at += 8) {
      const word = load<u64>(at);
      const slot = atI32(targets, i32(word >> shift) & mask);
      const target = load<usize>(slot);
      store<u64>(target, word);
      store<usize>(slot, target + 8);
    }
    const emptied = from;
    from = to;
    to = emptied;
  }
  return from;
}

/** Finishes each run of equal keys in `words` whose values are out of order. `spare` is free. */
function finishRuns(values: F64s, order: I32s, n: i32, words: usize, spare: usize, counts: I32s): void {
  for (let i = 1; i < n; i++) {
    if (!(getF64(values, i) < getF64(values, i - 1))) continue;
    const key = load<u32>(atF64(words, i), 4);
    let start = i - 1;
    while (start > 0 && load<u32>(atF64(words, start - 1), 4) === key) start--;
    while (i + 1 < n && load<u32>(atF64(words, i + 1), 4) === key) i++;
    sortRun(atF64(values, start), atI32(order, start), i + 1 - start, atF64(words, start), atF64(spare, start), counts);
  }
}

/** Sorts in place on the leading bits in which the values differ; each level of recursion consumes at least ten. */
function sortRun(values: F64s, order: I32s, n: i32, words: usize, spare: usize, counts: I32s): void {
  if (n <= INSERTION_LIMIT) {
    insertionSort(values, order, n, Infinity);
    return;
  }
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  for (let i = 0; i < n; i++) {
    const key = exactKey(getF64(values, i));
    least = min(least, key);
    greatest = max(greatest, key);
  }
  const bits = keyBits(n);
  const shift = u64(max(0, 64 - i32(clz(greatest - least)) - bits));
  for (let i = 0; i < n; i++) {
    store<u64>(atF64(words, i), (((exactKey(getF64(values, i)) - least) >> shift) << 32) | u64(i));
  }
  const sorted = radixPasses(words, spare, n, bits, counts);
  const free = sorted === words ? spare : words;
  for (let i = 0; i < n; i++) setF64(free, i, getF64(values, load<i32>(atF64(sorted, i))));
  memory.copy(values, free, usize(n) << 3);
  for (let i = 0; i < n; i++) setI32(free, i, getI32(order, load<i32>(atF64(sorted, i))));
  memory.copy(order, free, usize(n) << 2);
  finishRuns(values, order, n, sorted, free, counts);
}

/** Writes words whose keys follow a heavy-tailed distribution function fitted to a small sample. Each step is monotone. */
function spreadKeys(values: F64s, n: i32, bits: i32, words: usize, sample: F64s): void {
  for (let k = 0; k < SAMPLE; k++) setF64(sample, k, getF64(values, i32((i64(2 * k + 1) * i64(n)) / (2 * SAMPLE))));
  insertionSort(sample, atF64(sample, SAMPLE), SAMPLE, Infinity);
  const middle = getF64(sample, SAMPLE >> 1);
  let spread = 0.5 * (getF64(sample, SAMPLE - 4) - getF64(sample, 3));
  if (!(spread > 0)) spread = getF64(sample, SAMPLE - 1) - getF64(sample, 0);
  if (!(spread > 1e-290 && spread < 1e290)) spread = 1;
  const half = f64(1 << (bits - 1)) - 1;
  const center = f64x2.splat(isFinite(middle) ? middle : 0);
  const width = f64x2.splat(spread);
  const reach = f64x2.splat(spread * half);
  const halves = f64x2.splat(half);
  const signBit = f64x2.splat(-0.0);
  // Adding 2^52 leaves the rounded key in the low bits of the double.
  const rounder = f64x2.splat(4503599627370496.0 + half + 1);
  const mask = i64x2.splat((1 << bits) - 1);
  let positions = i64x2(0, 1);
  // For odd n the last pair reads one entry past the values, and its word is never used.
  for (let i = 0; i < n; i += 2) {
    const offset = f64x2.sub(getPair(values, i), center);
    const distance = f64x2.sub(halves, f64x2.div(reach, f64x2.add(width, f64x2.abs(offset))));
    const key = f64x2.add(v128.or(f64x2.abs(distance), v128.and(offset, signBit)), rounder);
    v128.store(atF64(words, i), v128.or(i64x2.shl(v128.and(key, mask), 32), positions));
    positions = i64x2.add(positions, i64x2.splat(2));
  }
}

/**
 * Writes the stable ascending order of `values`, and the values in that order. O(n).
 * values: f64[n], no NaN; -0 equals 0. order: i32[n]. sorted: f64[n], not overlapping `values`.
 * work: orderingBytes(n).
 */
export function orderValues(values: F64s, n: i32, order: I32s, sorted: F64s, work: Bytes): void {
  if (n <= INSERTION_LIMIT) {
    for (let i = 0; i < n; i++) setI32(order, i, i);
    memory.copy(sorted, values, usize(n) << 3);
    insertionSort(sorted, order, n, Infinity);
    return;
  }
  const first = work + COUNT_BYTES;
  const second = atF64(first, n + 1);
  const bits = keyBits(n);
  spreadKeys(values, n, bits, first, work);
  const words = radixPasses(first, second, n, bits, work);
  for (let i = 0; i < n; i++) {
    const row = load<i32>(atF64(words, i));
    setI32(order, i, row);
    setF64(sorted, i, getF64(values, row));
  }
  finishRuns(sorted, order, n, words, words === first ? second : first, work);
}

/**
 * As `orderValues`, but repairs the permutation already in `order`, which is quicker when the
 * values have barely moved. Tied values end in no particular order.
 */
export function reorderValues(values: F64s, n: i32, order: I32s, sorted: F64s, work: Bytes): void {
  for (let i = 0; i < n; i++) setF64(sorted, i, getF64(values, getI32(order, i)));
  if (!insertionSort(sorted, order, n, 1)) orderValues(values, n, order, sorted, work);
}
