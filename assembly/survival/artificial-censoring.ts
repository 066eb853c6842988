// Artificial censoring of a non-terminal event (Lin, Robins and Wei 1996; Peng and Fine 2006). Row i has the times
// x <= d of the event and of the end of follow-up, the predictor z'theta and the shift u = z'(theta - eta). At a level
// g >= u it is followed up to d - (g - u). Arrays are by row, with n entries, unless they say otherwise.
import { addToFenwick, sumFenwick } from "../core/fenwick";
import { addF64, atF64, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { countUpTo } from "../core/search";

/** Writes each row's residual and status at the level max(u, `least`), and returns the number of events kept. O(n). */
export function censorArtificially(
  times: F64s,
  ends: F64s,
  status: F64s,
  linear: F64s,
  shifts: F64s,
  n: i32,
  least: f64,
  residuals: F64s,
  kept: F64s,
): f64 {
  let count: f64 = 0;
  for (let i = 0; i < n; i++) {
    const time = getF64(times, i);
    const cut = max(least - getF64(shifts, i), 0);
    // In this form an event on the last day survives a cut of 0, whatever the rounding.
    const isSeen = getF64(ends, i) - time >= cut;
    setF64(residuals, i, (isSeen ? time : min(time, getF64(ends, i) - cut)) - getF64(linear, i));
    setF64(kept, i, isSeen ? getF64(status, i) : 0);
    count += getF64(kept, i);
  }
  return count;
}

/** The least level that all rows can share. */
export function largestShift(shifts: F64s, n: i32): f64 {
  let largest = -Infinity;
  for (let i = 0; i < n; i++) if (getF64(shifts, i) > largest) largest = getF64(shifts, i);
  return largest;
}

/** target = d - z'eta, rounded so that it is never below a kept event's residual plus its shift. */
export function writeEndResiduals(times: F64s, ends: F64s, linear: F64s, shifts: F64s, n: i32, target: F64s): void {
  for (let i = 0; i < n; i++) {
    const time = getF64(times, i);
    setF64(target, i, time - getF64(linear, i) + (getF64(shifts, i) + (getF64(ends, i) - time)));
  }
}

/**
 * For each event that is kept at its own level, counts the partners in whose pair it is still kept (`sparing`: they
 * lead the order of the shifts) and those whose follow-up is cut before it (`cutShort`: they lead the order of the
 * end residuals). Returns the number of pairs (i, j != i) in which event i is kept. O(n log n).
 */
export function locatePartners(
  times: F64s,
  ends: F64s,
  shifts: F64s,
  residuals: F64s,
  kept: F64s,
  n: i32,
  least: f64,
  sortedShifts: F64s,
  sortedEnds: F64s,
  sparing: I32s,
  cutShort: I32s,
): f64 {
  let pairs: f64 = 0;
  for (let i = 0; i < n; i++) {
    if (getF64(kept, i) === 0) continue;
    const shift = getF64(shifts, i);
    setI32(sparing, i, countUpTo(sortedShifts, n, shift, getF64(ends, i) - getF64(times, i), true));
    setI32(cutShort, i, countUpTo(sortedEnds, n, 0, getF64(residuals, i) + max(shift, least), false));
    pairs += f64(getI32(sparing, i) - 1);
  }
  return pairs;
}

/** places[order[i]] = i. */
export function writePlaces(order: I32s, n: i32, places: I32s): void {
  for (let i = 0; i < n; i++) setI32(places, getI32(order, i), i);
}

/**
 * target[i] = the sum over j of amounts[j] (psi_ij - psi_ji), where psi_ij says that i is seen to fail no later than j
 * at their pair's level. Among the rows whose own residual is at least event i's, those cut short all spare it, so
 * psi_ij is the difference of two conditions, each of which a Fenwick tree counts. O(n log n).
 * order, starts, m: the distinct residuals (see risk-sets.ts). trees: f64[2 n] of work space.
 */
export function sumPairOrders(
  order: I32s,
  starts: I32s,
  m: i32,
  kept: F64s,
  shiftPlaces: I32s,
  endPlaces: I32s,
  sparing: I32s,
  cutShort: I32s,
  amounts: F64s,
  trees: F64s,
  target: F64s,
): void {
  const n = getI32(starts, m);
  const byShift = trees;
  const byEnd = atF64(trees, n);
  zeroF64(target, n);
  zeroF64(trees, 2 * n);
  for (let t = m - 1; t >= 0; t--) {
    for (let i = getI32(starts, t); i < getI32(starts, t + 1); i++) {
      const row = getI32(order, i);
      addToFenwick(byShift, n, getI32(shiftPlaces, row), getF64(amounts, row));
      addToFenwick(byEnd, n, getI32(endPlaces, row), getF64(amounts, row));
    }
    for (let i = getI32(starts, t); i < getI32(starts, t + 1); i++) {
      const row = getI32(order, i);
      if (getF64(kept, row) === 0) continue;
      setF64(target, row, sumFenwick(byShift, getI32(sparing, row)) - sumFenwick(byEnd, getI32(cutShort, row)));
    }
  }
  // Going up, the trees hold the events, and run backwards: a row asks for the counts that reach past its place.
  zeroF64(trees, 2 * n);
  for (let t = 0; t < m; t++) {
    for (let i = getI32(starts, t); i < getI32(starts, t + 1); i++) {
      const row = getI32(order, i);
      if (getF64(kept, row) === 0) continue;
      addToFenwick(byShift, n, n - getI32(sparing, row), getF64(amounts, row));
      addToFenwick(byEnd, n, n - getI32(cutShort, row), getF64(amounts, row));
    }
    for (let i = getI32(starts, t); i < getI32(starts, t + 1); i++) {
      const row = getI32(order, i);
      const spared = sumFenwick(byShift, n - getI32(shiftPlaces, row));
      addF64(target, row, sumFenwick(byEnd, n - getI32(endPlaces, row)) - spared);
    }
  }
}
