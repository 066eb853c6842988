// Least trimmed squares (Rousseeuw and Van Driessen 2006) and least median of squares
// (Rousseeuw 1984). A model is k coefficients.
import { factorCholesky, solveCholesky } from "../core/cholesky";
import { addF64, atF64, column, copyF64, F64s, getF64, getI32, setF64, setI32, zeroF64 } from "../core/memory";
import { orderValues } from "../core/ordering";
import { addProduct, multiplyTransposed, multiplyVector } from "../core/products";
import { selectValue } from "../core/selection";
import { addMultiple, dotProduct, gatherValues, multiplyEntries, sumValues } from "../core/vectors";
import { gatherMoments, LEAST_PIVOT, updateMoments } from "./moments";
import { chooseNearest, findThreshold, Search, wasVisited } from "./search";
import { shortestWindow, tightestWindow } from "./windows";

/** A row moves with a direction if its product with it is above this. Columns have unit scale. */
const LEAST_MOVE: f64 = 1e-5;

function writeResiduals(search: Search, model: F64s): void {
  addProduct(search.residuals, column(search.design, search.n, search.k), search.design, search.n, search.k, model, -1);
}

function measureFit(search: Search, model: F64s): void {
  writeResiduals(search, model);
  multiplyEntries(search.sizes, search.residuals, search.residuals, search.n);
}

/** Factors `gram` without the columns that depend on earlier ones, which it lists in `pinned`. Returns their number. */
function factorPinned(search: Search): i32 {
  const k = search.k;
  for (let count = 0; count < k; count++) {
    copyF64(search.factor, search.gram, k * k);
    for (let c = 0; c < count; c++) pin(search, getI32(search.pinned, c));
    const failed = factorCholesky(search.factor, k, LEAST_PIVOT);
    if (failed < 0) return count;
    setI32(search.pinned, count, failed);
  }
  for (let j = 0; j < k; j++) pin(search, j);
  return k;
}

function pin(search: Search, j: i32): void {
  zeroF64(column(search.factor, search.k, j), search.k);
  for (let l = 0; l <= j; l++) setF64(column(search.factor, search.k, l), j, f64(l === j));
}

function solvePinned(search: Search, pinnedCount: i32, x: F64s): void {
  for (let c = 0; c < pinnedCount; c++) setF64(x, getI32(search.pinned, c), 0);
  solveCholesky(search.factor, search.k, x);
}

/**
 * The chosen rows say nothing about column j (a factor level is left out, say). Moving in that
 * direction costs them nothing, so move to the median of the rows that it does affect.
 */
function fitUndetermined(search: Search, model: F64s, pinnedCount: i32, j: i32): void {
  const k = search.k;
  const direction = search.direction;
  for (let l = 0; l < k; l++) setF64(direction, l, -getF64(column(search.gram, k, min(j, l)), max(j, l)));
  solvePinned(search, pinnedCount, direction);
  setF64(direction, j, 1);
  multiplyVector(search.other, search.design, search.n, k, direction);
  let count = 0;
  for (let i = 0; i < search.n; i++) {
    const move = getF64(search.other, i);
    if (abs(move) > LEAST_MOVE) setF64(search.spare, count++, getF64(search.residuals, i) / move);
  }
  if (count === 0) return;
  const length = selectValue(search.spare, count, (count - 1) >> 1);
  addMultiple(model, direction, k, length);
  addMultiple(search.residuals, search.other, search.n, -length);
}

/** Least squares on the chosen rows, as a correction to the model, which keeps the digits that the normal equations lose. */
function refit(search: Search, model: F64s): void {
  updateMoments(search);
  const pinnedCount = factorPinned(search);
  multiplyEntries(search.spare, search.residuals, search.mask, search.n);
  multiplyTransposed(search.step, search.design, search.n, search.k, search.spare);
  solvePinned(search, pinnedCount, search.step);
  addMultiple(model, search.step, search.k, 1);
  if (pinnedCount > 0) writeResiduals(search, model);
  for (let c = 0; c < pinnedCount; c++) fitUndetermined(search, model, pinnedCount, getI32(search.pinned, c));
}

/** The model through the first `count` of `rows`. */
export function fitStart(search: Search, model: F64s, count: i32): void {
  gatherMoments(search, search.rows, count);
  gatherValues(search.spare, column(search.design, search.n, search.k), search.rows, count);
  multiplyTransposed(model, search.gathered, count, search.k, search.spare);
  solvePinned(search, factorPinned(search), model);
}

/** Leaves the model's residuals, ascending, in `spare`. */
function sortResiduals(search: Search, model: F64s): void {
  writeResiduals(search, model);
  orderValues(search.residuals, search.n, search.order, search.spare, search.orderingWork);
}

/** Moves the intercept to the mean of the tightest h residuals. */
export function recenter(search: Search, model: F64s): void {
  sortResiduals(search, model);
  const start = tightestWindow(search.spare, search.n, search.h, search.sizes, search.other);
  addF64(model, 0, sumValues(atF64(search.spare, start), search.h) / f64(search.h));
}

function trimmedSquares(search: Search, model: F64s): f64 {
  measureFit(search, model);
  chooseNearest(search);
  return dotProduct(search.sizes, search.mask, search.n);
}

/** Takes up to `steps` concentration steps, and returns the sum of the h least squared residuals. */
export function concentrateFit(search: Search, model: F64s, steps: i32): f64 {
  let objective = trimmedSquares(search, model);
  for (let step = 0; step < steps && search.changes > 0; step++) {
    if (wasVisited(search)) return Infinity;
    const previous = objective;
    refit(search, model);
    objective = trimmedSquares(search, model);
    if (!(objective < previous)) break;
  }
  return objective;
}

/** The h-th least squared residual, after moving the intercept, if there is one, to where that is least. */
export function medianSquare(search: Search, model: F64s): f64 {
  if (!search.hasConstant) {
    measureFit(search, model);
    return findThreshold(search);
  }
  sortResiduals(search, model);
  const start = shortestWindow(search.spare, search.n, search.h);
  const low = getF64(search.spare, start);
  const reach = 0.5 * (getF64(search.spare, start + search.h - 1) - low);
  addF64(model, 0, low + reach);
  return reach * reach;
}
