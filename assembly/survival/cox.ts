// The partial likelihood of Cox (1972), on rows sorted by stratum and time. Each stratum has a head
// slot and then a slot for each of its event times; heads: i32[strata + 1] lists the head slots and
// ends with the number of slots. Row i is at risk in the slots s with entries[i] < s <= exits[i].
import { addF64, atF64, column, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";

// The columns of `sums`, f64[SUM_COLUMNS slots]. A slot's k-th tied event has Efron's fraction f, the
// mean event weight hbar, and q = R0 / (R0 - f E0), with R0 and E0 the risk at risk and failing.
/** R0. */
const RISK = 0;
/** The weight that fails. */
const FAILING = 1;
/** The sum of hbar q, then that of hbar q f. */
const FIRST = 2;
/** The sums of hbar q^2 times 1, f and f^2. */
const SECOND = 4;
/**
 * The slot's risks are in units of exp(level), and its hazards in units of exp(-level). Levels never rise with time.
 * One for a whole stratum would let a wild linear predictor turn all other risks to 0.
 */
const LEVEL = 7;
const SUM_COLUMNS = 8;

/** How far a linear predictor may lie above its level. Ordinary data thus have one level for each stratum. */
const HEADROOM: f64 = 100;

export function coxSumColumns(): i32 {
  return SUM_COLUMNS;
}

function levelsOf(sums: F64s, heads: I32s, strata: i32): F64s {
  return column(sums, getI32(heads, strata), LEVEL);
}

/** The factor, at most 1, that takes a risk from the units of slot `later` to those of `earlier`, and a hazard the other way. */
function rescale(levels: F64s, earlier: i32, later: i32): f64 {
  const fall = getF64(levels, later) - getF64(levels, earlier);
  return fall === 0 ? 1 : Math.exp(fall);
}

/** The part of a running total that accrued while a row was at risk, in the units of its exit. */
function accrued(totals: F64s, levels: F64s, entry: i32, exit: i32): f64 {
  return getF64(totals, exit) - getF64(totals, entry) * rescale(levels, entry, exit);
}

/** Turns amounts that join at each slot, going back in time, into the totals present. */
function cumulateDown(amounts: F64s, levels: F64s, heads: I32s, strata: i32): void {
  for (let stratum = 0; stratum < strata; stratum++) {
    const head = getI32(heads, stratum);
    for (let s = getI32(heads, stratum + 1) - 2; s > head; s--) {
      addF64(amounts, s, getF64(amounts, s + 1) * rescale(levels, s, s + 1));
    }
  }
}

/** Turns increments into running totals, from 0 at each head. */
function cumulateUp(increments: F64s, levels: F64s, heads: I32s, strata: i32): void {
  for (let stratum = 0; stratum < strata; stratum++) {
    const head = getI32(heads, stratum);
    setF64(increments, head, 0);
    for (let s = head + 1; s < getI32(heads, stratum + 1); s++) {
      addF64(increments, s, getF64(increments, s - 1) * rescale(levels, s - 1, s));
    }
  }
}

/** The sums of `values` times `factors` over the rows at risk, and over those failing, in each slot. */
function sumBySlot(
  values: F64s,
  factors: F64s,
  status: F64s,
  entries: I32s,
  exits: I32s,
  n: i32,
  heads: I32s,
  strata: i32,
  late: bool,
  levels: F64s,
  present: F64s,
  failing: F64s,
): void {
  zeroF64(present, getI32(heads, strata));
  zeroF64(failing, getI32(heads, strata));
  for (let i = 0; i < n; i++) {
    const amount = getF64(values, i) * getF64(factors, i);
    addF64(present, getI32(exits, i), amount);
    addF64(failing, getI32(exits, i), amount * getF64(status, i));
    if (late) addF64(present, getI32(entries, i), -amount * rescale(levels, getI32(entries, i), getI32(exits, i)));
  }
  cumulateDown(present, levels, heads, strata);
}

/** Going back in time, the level rises to the largest linear predictor met, whenever that is well above it. */
function settleLevels(sums: F64s, heads: I32s, strata: i32): void {
  const levels = levelsOf(sums, heads, strata);
  for (let stratum = 0; stratum < strata; stratum++) {
    const head = getI32(heads, stratum);
    let last = getI32(heads, stratum + 1) - 1;
    // Trailing slots in which no row counts take the level of the last that has one.
    let level = -Infinity;
    for (let s = last; s > head && level === -Infinity; s--) level = getF64(levels, s);
    if (level === -Infinity) level = 0;
    for (; last >= head; last--) {
      if (getF64(levels, last) > level + HEADROOM) level = getF64(levels, last);
      setF64(levels, last, level);
    }
  }
}

/**
 * Writes the levels of `sums`, and risks = exp(linear - level), at the level of each row's exit.
 * Rows that have no weight or are never at risk get no risk.
 */
export function writeCoxRisks(
  linear: F64s,
  weights: F64s,
  entries: I32s,
  exits: I32s,
  n: i32,
  heads: I32s,
  strata: i32,
  sums: F64s,
  risks: F64s,
): void {
  const levels = levelsOf(sums, heads, strata);
  for (let s = 0; s < getI32(heads, strata); s++) setF64(levels, s, -Infinity);
  for (let i = 0; i < n; i++) {
    const exit = getI32(exits, i);
    const counts = getF64(weights, i) > 0 && exit > getI32(entries, i);
    setF64(risks, i, f64(counts));
    if (counts && getF64(linear, i) > getF64(levels, exit)) setF64(levels, exit, getF64(linear, i));
  }
  settleLevels(sums, heads, strata);
  for (let i = 0; i < n; i++) {
    if (getF64(risks, i) > 0) setF64(risks, i, Math.exp(getF64(linear, i) - getF64(levels, getI32(exits, i))));
  }
}

/** Turns the `hazard` of `writeCoxExpected` into the logarithm of that at a linear predictor of 0. */
export function writeCoxLogHazard(hazard: F64s, heads: I32s, strata: i32, sums: F64s, target: F64s): void {
  const levels = levelsOf(sums, heads, strata);
  for (let s = 0; s < getI32(heads, strata); s++) setF64(target, s, Math.log(getF64(hazard, s)) - getF64(levels, s));
}

/**
 * Fills `sums` and returns the log partial likelihood. O(n).
 * tied: f64[slots], the number of events that share each slot under Efron's rule; 1 under Breslow's.
 */
export function coxLikelihood(
  linear: F64s,
  risks: F64s,
  weights: F64s,
  status: F64s,
  entries: I32s,
  exits: I32s,
  n: i32,
  heads: I32s,
  strata: i32,
  late: bool,
  tied: F64s,
  sums: F64s,
): f64 {
  const slots = getI32(heads, strata);
  const failing = column(sums, slots, FAILING);
  const first = column(sums, slots, FIRST);
  const second = column(sums, slots, SECOND);
  const levels = levelsOf(sums, heads, strata);
  sumBySlot(risks, weights, status, entries, exits, n, heads, strata, late, levels, column(sums, slots, RISK), first);
  zeroF64(failing, slots);
  let likelihood: f64 = 0;
  for (let i = 0; i < n; i++) {
    const failed = getF64(weights, i) * getF64(status, i);
    addF64(failing, getI32(exits, i), failed);
    likelihood += failed * (getF64(linear, i) - getF64(levels, getI32(exits, i)));
  }
  for (let s = 0; s < slots; s++) {
    // An idle slot divides its zeros by 1.
    if (!(getF64(failing, s) > 0)) setF64(sums, s, 1);
    const risk = getF64(sums, s);
    const share = getF64(first, s) / risk;
    const count = max(getF64(tied, s), 1);
    const mean = getF64(failing, s) / count;
    let q0: f64 = 1;
    let q1: f64 = 0;
    let r0: f64 = 1;
    let r1: f64 = 0;
    let r2: f64 = 0;
    let logs = count * Math.log(risk);
    for (let k: f64 = 1; k < count; k++) {
      const f = k / count;
      const q = 1 / (1 - f * share);
      logs -= Math.log(q);
      q0 += q;
      q1 += q * f;
      r0 += q * q;
      r1 += q * q * f;
      r2 += q * q * f * f;
    }
    likelihood -= mean * logs;
    setF64(first, s, mean * q0);
    setF64(first, slots + s, mean * q1);
    setF64(second, s, mean * r0);
    setF64(second, slots + s, mean * r1);
    setF64(second, 2 * slots + s, mean * r2);
  }
  return likelihood;
}

/**
 * Writes the cumulative `hazard` (f64[slots]), and each row's `observed` and `expected` events, with
 * every slot weighted by g (f64[slots]). With g = 1 their difference is the martingale residual.
 */
export function writeCoxExpected(
  risks: F64s,
  status: F64s,
  entries: I32s,
  exits: I32s,
  n: i32,
  heads: I32s,
  strata: i32,
  sums: F64s,
  g: F64s,
  hazard: F64s,
  observed: F64s,
  expected: F64s,
): void {
  const slots = getI32(heads, strata);
  const first = column(sums, slots, FIRST);
  for (let s = 0; s < slots; s++) setF64(hazard, s, (getF64(g, s) * getF64(first, s)) / getF64(sums, s));
  const levels = levelsOf(sums, heads, strata);
  cumulateUp(hazard, levels, heads, strata);
  for (let i = 0; i < n; i++) {
    const exit = getI32(exits, i);
    const own = getF64(status, i) * getF64(g, exit);
    const spared = (own * getF64(first, slots + exit)) / getF64(sums, exit);
    setF64(observed, i, own);
    setF64(expected, i, getF64(risks, i) * (accrued(hazard, levels, getI32(entries, i), exit) - spared));
  }
}

/**
 * Writes two matrices, f64[slots p], such that the k-th tied event of a slot has the risk-set mean
 * q (means - (f - c) failingMeans), where c is the mean of f under the weights q^2. O(n p).
 * Centring at c leaves no cross term: see `writeCoxMeanWeights`.
 */
export function writeCoxMeans(
  x: F64s,
  p: i32,
  weightedRisks: F64s,
  status: F64s,
  entries: I32s,
  exits: I32s,
  n: i32,
  heads: I32s,
  strata: i32,
  late: bool,
  sums: F64s,
  means: F64s,
  failingMeans: F64s,
): void {
  const slots = getI32(heads, strata);
  const levels = levelsOf(sums, heads, strata);
  for (let j = 0; j < p; j++) {
    const present = column(means, slots, j);
    const failing = column(failingMeans, slots, j);
    sumBySlot(column(x, n, j), weightedRisks, status, entries, exits, n, heads, strata, late, levels, present, failing);
    for (let s = 0; s < slots; s++) {
      const risk = getF64(sums, s);
      setF64(present, s, (getF64(present, s) - centralFraction(sums, slots, s) * getF64(failing, s)) / risk);
      setF64(failing, s, getF64(failing, s) / risk);
    }
  }
}

function centralFraction(sums: F64s, slots: i32, s: i32): f64 {
  const second = atF64(column(sums, slots, SECOND), s);
  return getF64(second, slots) > 0 ? getF64(second, slots) / getF64(second, 0) : 0;
}

/** The weights (f64[slots]) with which the squares of those two matrices add up to the sum of g hbar xbar xbar'. */
export function writeCoxMeanWeights(sums: F64s, slots: i32, g: F64s, ofMeans: F64s, ofFailingMeans: F64s): void {
  const second = column(sums, slots, SECOND);
  for (let s = 0; s < slots; s++) {
    const spread = getF64(second, 2 * slots + s) - centralFraction(sums, slots, s) * getF64(second, slots + s);
    setF64(ofMeans, s, getF64(g, s) * getF64(second, s));
    setF64(ofFailingMeans, s, getF64(g, s) * spread);
  }
}

/** The score residuals, unweighted. target: f64[n p]. running: f64[slots] of work space. O(n p). */
export function writeCoxScoreResiduals(
  x: F64s,
  p: i32,
  risks: F64s,
  status: F64s,
  expected: F64s,
  entries: I32s,
  exits: I32s,
  n: i32,
  heads: I32s,
  strata: i32,
  sums: F64s,
  means: F64s,
  failingMeans: F64s,
  running: F64s,
  target: F64s,
): void {
  const slots = getI32(heads, strata);
  const first = column(sums, slots, FIRST);
  const second = column(sums, slots, SECOND);
  const levels = levelsOf(sums, heads, strata);
  for (let j = 0; j < p; j++) {
    const present = column(means, slots, j);
    for (let s = 0; s < slots; s++) setF64(running, s, (getF64(second, s) * getF64(present, s)) / getF64(sums, s));
    cumulateUp(running, levels, heads, strata);
    for (let i = 0; i < n; i++) {
      const s = getI32(exits, i);
      let received = accrued(running, levels, getI32(entries, i), s);
      let residual = getF64(column(x, n, j), i) * (getF64(status, i) - getF64(expected, i));
      if (getF64(status, i) > 0) {
        const failing = getF64(column(failingMeans, slots, j), s);
        const plain = getF64(present, s) + centralFraction(sums, slots, s) * failing;
        received -= (getF64(second, slots + s) * plain - getF64(second, 2 * slots + s) * failing) / getF64(sums, s);
        const total = getF64(column(sums, slots, FAILING), s);
        if (total > 0) residual -= (getF64(first, s) * plain - getF64(first, slots + s) * failing) / total;
      }
      setF64(column(target, n, j), i, residual + getF64(risks, i) * received);
    }
  }
}
