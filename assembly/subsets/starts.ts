// Runs a search from many starts. A candidate is 1 + k k + k numbers: its objective, its model, and
// the rows that it started from.
import { atF64, Bytes, column, copyF64, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { addMultiple, dotProduct, shiftAndScale } from "../core/vectors";
import { randomInteger } from "../random/generator";
import { concentrateFit, fitStart, medianSquare, recenter } from "./regression";
import { concentrateScatter, ellipsoidVolume, scatterStart } from "./scatter";
import { Criterion, restart, Search, VISITED_SLOTS } from "./search";

/** A row with less than this share of its squared length outside the span of the others adds nothing. */
const LEAST_NOVELTY: f64 = 1e-12;

function objectiveOf(search: Search, model: F64s, steps: i32): f64 {
  restart(search);
  switch (search.criterion) {
    case Criterion.TrimmedSquares:
      return concentrateFit(search, model, steps);
    case Criterion.MedianSquare:
      return medianSquare(search, model);
    case Criterion.Determinant:
      return concentrateScatter(search, model, steps);
    default:
      return ellipsoidVolume(search, model);
  }
}

/** Makes row i the next of `count` starting rows, if it is independent of them. `factor` holds their orthonormal basis. */
function admit(search: Search, count: i32, i: i32): bool {
  const k = search.k;
  const row = column(search.factor, k, count);
  for (let j = 0; j < k; j++) setF64(row, j, getF64(column(search.design, search.n, j), i));
  const length = dotProduct(row, row, k);
  for (let c = 0; c < count; c++) {
    const earlier = column(search.factor, k, c);
    addMultiple(row, earlier, k, -dotProduct(row, earlier, k));
  }
  const left = dotProduct(row, row, k);
  if (!(left > LEAST_NOVELTY * length)) return false;
  shiftAndScale(row, row, k, 0, 1 / sqrt(left));
  setI32(search.rows, count, i);
  return true;
}

/**
 * Draws rows until k are independent, and passes over the others: with a rare factor level, keeping
 * them would fill the start with outliers (Koller and Stahel 2017). Returns how many it found.
 */
function drawStart(search: Search, random: Bytes, deck: I32s): i32 {
  let count = 0;
  for (let drawn = 0; drawn < search.n && count < search.k; drawn++) {
    const place = drawn + randomInteger(random, search.n - drawn);
    const row = getI32(deck, place);
    setI32(deck, place, getI32(deck, drawn));
    setI32(deck, drawn, row);
    count += i32(admit(search, count, row));
  }
  return count;
}

/** Takes the k rows at the front of `deck` as a start, and steps them on to the next subset. Returns 0 if they are dependent. */
function nextStart(search: Search, deck: I32s): i32 {
  const k = search.k;
  let count = 0;
  while (count < k && admit(search, count, getI32(deck, count))) count++;
  let j = k - 1;
  while (j > 0 && getI32(deck, j) === search.n - k + j) j--;
  for (let row = getI32(deck, j) + 1; j < k; j++) setI32(deck, j, row++);
  return count === k ? k : 0;
}

/** Puts `candidate` in its place among the `keep` best, unless its objective is there already. */
function rank(best: F64s, keep: i32, stride: i32, candidate: F64s): void {
  const objective = getF64(candidate, 0);
  let place = 0;
  while (place < keep && !(objective <= getF64(best, place * stride) + 1e-12 * abs(objective))) place++;
  if (place === keep || !(objective < getF64(best, place * stride) - 1e-12 * abs(objective))) return;
  copyF64(column(best, stride, place + 1), column(best, stride, place), (keep - 1 - place) * stride);
  copyF64(column(best, stride, place), candidate, stride);
}

/**
 * Runs `starts` starts for up to `steps` concentration steps each: the first so many subsets of k
 * rows if `enumerate`, else random ones. Stops early at a hyperplane, whose objective is -Infinity.
 * work: an open search. best: keep + 1 candidates; the first `keep` come out in ascending order of
 * objective, Infinity where there is none. deck: i32[n], work space.
 */
export function searchStarts(
  work: Bytes,
  random: Bytes,
  starts: i32,
  enumerate: bool,
  steps: i32,
  best: F64s,
  keep: i32,
  deck: I32s,
): void {
  const search = changetype<Search>(work);
  const stride = 1 + search.k * (search.k + 1);
  const candidate = column(best, stride, keep);
  const model = atF64(candidate, 1);
  for (let place = 0; place < keep; place++) setF64(best, place * stride, Infinity);
  for (let i = 0; i < search.n; i++) setI32(deck, i, i);
  // When only the best end matters, a start can stop as soon as it joins the path of another.
  search.remembers = keep === 1;
  if (search.remembers) zeroF64(search.visited, VISITED_SLOTS);
  for (let start = 0; start < starts; start++) {
    const count = enumerate ? nextStart(search, deck) : drawStart(search, random, deck);
    if (count === 0) continue;
    for (let c = 0; c < count; c++) setF64(model, search.k * search.k + c, f64(getI32(search.rows, c)));
    if (search.criterion >= Criterion.Determinant) scatterStart(search, model, count);
    else fitStart(search, model, count);
    if (search.criterion === Criterion.TrimmedSquares && search.hasConstant) recenter(search, model);
    setF64(candidate, 0, objectiveOf(search, model, steps));
    if (getF64(candidate, 0) === -Infinity) {
      copyF64(best, candidate, stride);
      break;
    }
    rank(best, keep, stride, candidate);
  }
  search.remembers = false;
}

/** Takes a candidate, which may come from other rows, up to `steps` concentration steps further. work: an open search. */
export function refineCandidate(work: Bytes, candidate: F64s, steps: i32): void {
  setF64(candidate, 0, objectiveOf(changetype<Search>(work), atF64(candidate, 1), steps));
}
