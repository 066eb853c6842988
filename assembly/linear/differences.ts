// The weighted distribution of the differences e[j] - e[i], i < j, of sorted residuals, where a
// pair weighs w[i] + w[j]. It is very smooth, so secant steps on its value close in on a quantile
// in a few passes, and the pairs that are left can be listed.
import { atF64, atI32, Bytes, F64s, getF64, getI32, getPair, setF64 } from "../core/memory";
import { orderingBytes, orderValues } from "../core/ordering";

/** What one pass learns about a threshold. */
@unmanaged
class Tally {
  /** The number and weight of the pairs within the threshold. */
  count: f64;
  mass: f64;
  /** The differences next to the threshold: the greatest within it, and the least beyond. */
  within: f64;
  beyond: f64;
}

const TALLY_BYTES = 32;

/** The first position from j on that lies more than `threshold` above `base`. */
function advance(sorted: F64s, n: i32, start: i32, base: f64, threshold: f64): i32 {
  const bases = f64x2.splat(base);
  const thresholds = f64x2.splat(threshold);
  let j = start;
  // Four at a time without a branch: the step is usually 0 to 3, and impossible to predict.
  while (j + 4 <= n) {
    const front = f64x2.le(f64x2.sub(getPair(sorted, j), bases), thresholds);
    const back = f64x2.le(f64x2.sub(getPair(sorted, j + 2), bases), thresholds);
    const step = popcnt(i64x2.bitmask(front) | (i64x2.bitmask(back) << 2));
    j += step;
    if (step < 4) return j;
  }
  while (j < n && getF64(sorted, j) - base <= threshold) j++;
  return j;
}

/** totals: the running totals of w, f64[n + 1], or 0 when every w is 1. threshold >= 0. */
function tally(sorted: F64s, n: i32, totals: F64s, threshold: f64, result: Tally): void {
  let count: i64 = 0;
  let mass: f64 = 0;
  let within: f64 = 0;
  let beyond = Infinity;
  for (let i = 0, j = 0; i < n; i++) {
    const base = getF64(sorted, i);
    j = advance(sorted, n, j, base, threshold);
    count += i64(j - i - 1);
    if (totals) {
      const through = getF64(totals, i + 1);
      mass += (through - getF64(totals, i)) * f64(j - i - 1) + (getF64(totals, j) - through);
    }
    if (getF64(sorted, j - 1) - base > within) within = getF64(sorted, j - 1) - base;
    if (j < n && getF64(sorted, j) - base < beyond) beyond = getF64(sorted, j) - base;
  }
  result.count = f64(count);
  result.mass = totals ? mass : 2 * f64(count);
  result.within = within;
  result.beyond = beyond;
}

function listCapacity(n: i32): i32 {
  return (n >> 2) + 128;
}

/** The size of `work` for n residuals. */
export function differenceSearchBytes(n: i32): f64 {
  return f64(TALLY_BYTES) + 32 * f64(listCapacity(n)) + orderingBytes(listCapacity(n));
}

/** The least difference in [lower, upper] at which the mass from `lower` on reaches `target`. */
function selectListed(sorted: F64s, n: i32, totals: F64s, lower: f64, upper: f64, target: f64, work: Bytes): f64 {
  const capacity = listCapacity(n);
  const masses = atF64(work, capacity);
  const ordered = atF64(masses, capacity);
  const order = atF64(ordered, capacity);
  let count = 0;
  for (let i = 0, end = 0; i < n; i++) {
    const base = getF64(sorted, i);
    end = advance(sorted, n, end, base, upper);
    for (let j = end - 1; j > i && getF64(sorted, j) - base >= lower; j--) {
      const own = totals ? getF64(totals, i + 1) - getF64(totals, i) : 1;
      setF64(masses, count, own + (totals ? getF64(totals, j + 1) - getF64(totals, j) : 1));
      setF64(work, count++, getF64(sorted, j) - base);
    }
  }
  orderValues(work, count, order, ordered, atI32(order, 2 * capacity));
  let mass: f64 = 0;
  for (let k = 0; k < count; k++) {
    mass += getF64(masses, getI32(order, k));
    if (mass >= target) return getF64(ordered, k);
  }
  return upper;
}

/** Halfway in ratio when the ends are far apart in size, so that any bracket closes within some 70 halvings. */
function between(lower: f64, upper: f64): f64 {
  return lower > 0 && upper > 4 * lower ? sqrt(lower) * sqrt(upper) : lower + 0.5 * (upper - lower);
}

/** The weight of the pairs that differ by at most `threshold` >= 0. Weights are 1 unless `weighted`. O(n). */
export function differenceMass(sorted: F64s, n: i32, weighted: bool, totals: F64s, threshold: f64, work: Bytes): f64 {
  tally(sorted, n, weighted ? totals : 0, threshold, changetype<Tally>(work));
  return changetype<Tally>(work).mass;
}

/**
 * The least difference at which that weight reaches `target` > 0, searched from `guess`.
 * sorted: f64[n], n >= 2. work: differenceSearchBytes(n).
 */
export function differenceAtMass(
  sorted: F64s,
  n: i32,
  weighted: bool,
  runningTotals: F64s,
  target: f64,
  guess: f64,
  work: Bytes,
): f64 {
  const totals = weighted ? runningTotals : 0;
  const seen = changetype<Tally>(work);
  // The answer is one of the differences from `lower` to `upper`, both included.
  let lower: f64 = 0;
  let upper = getF64(sorted, n - 1) - getF64(sorted, 0);
  let countBelow: f64 = 0;
  let massBelow: f64 = 0;
  let countThrough = 0.5 * f64(n) * f64(n - 1);
  let massThrough = f64(n - 1) * (totals ? getF64(totals, n) : f64(n));
  const margin = (0.2 * f64(listCapacity(n)) * massThrough) / countThrough;
  let threshold = guess;
  let earlier: f64 = 0;
  let earlierMass: f64 = 0;
  for (let pass = 0; lower < upper && countThrough - countBelow > f64(listCapacity(n)); pass++) {
    if (!(threshold >= lower && threshold < upper) || (pass > 8 && pass & 1)) threshold = between(lower, upper);
    if (!(threshold < upper)) threshold = lower;
    tally(sorted, n, totals, threshold, seen);
    if (seen.mass >= target) {
      upper = seen.within;
      countThrough = seen.count;
      massThrough = seen.mass;
    } else {
      lower = seen.beyond;
      countBelow = seen.count;
      massBelow = seen.mass;
    }
    // Aim a little past the target, on the side where the bracket is still wide.
    const aim = target + (target - massBelow > massThrough - target ? -margin : margin);
    const next = threshold + ((aim - seen.mass) * (threshold - earlier)) / (seen.mass - earlierMass);
    earlier = threshold;
    earlierMass = seen.mass;
    threshold = next;
  }
  return lower < upper ? selectListed(sorted, n, totals, lower, upper, target - massBelow, work + TALLY_BYTES) : upper;
}
