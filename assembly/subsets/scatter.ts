// The minimum covariance determinant (Rousseeuw and Van Driessen 1999) and the minimum volume
// ellipsoid (Rousseeuw 1985). The design is a constant and the q = k - 1 variables. A model is the
// Cholesky factor of the chosen rows' cross-products; or, if they lie on a hyperplane, a zero and
// then its normal.
import { factorCholesky, logDeterminantCholesky } from "../core/cholesky";
import { atF64, Bytes, column, copyF64, F64s, getF64, getPair, I32s, setF64, setPair, zeroF64 } from "../core/memory";
import { addColumns, multiplyVector } from "../core/products";
import { multiplyEntries, shiftAndScale } from "../core/vectors";
import { gatherMoments, LEAST_PIVOT, updateMoments, vanishingDirection } from "./moments";
import { chooseNearest, findThreshold, Search, STRETCH, wasVisited } from "./search";

/** The squared distance within which a row is on a hyperplane. Columns have unit scale. */
const ON_PLANE: f64 = 1e-10;

function isPlane(model: F64s): bool {
  return getF64(model, 0) === 0;
}

/** Makes the model of `gram`. Returns the log determinant of the centred cross-products, or Infinity for a hyperplane. */
function factorScatter(search: Search, model: F64s): f64 {
  const k = search.k;
  copyF64(model, search.gram, k * k);
  const failed = factorCholesky(model, k, LEAST_PIVOT);
  if (failed < 0) return logDeterminantCholesky(model, k) - Math.log(getF64(search.gram, 0));
  vanishingDirection(model, k, failed, search.direction);
  setF64(model, 0, 0);
  copyF64(atF64(model, 1), search.direction, k);
  return Infinity;
}

/** Sizes become squared distances in the metric of the centred cross-products, or from the hyperplane. */
function measureScatter(search: Search, model: F64s): void {
  const n = search.n;
  const k = search.k;
  if (isPlane(model)) {
    multiplyVector(search.sizes, search.design, n, k, atF64(model, 1));
    multiplyEntries(search.sizes, search.sizes, search.sizes, n);
    return;
  }
  zeroF64(search.sizes, n);
  shiftAndScale(search.gathered, search.design, min(STRETCH, n), 0, 1 / getF64(model, 0));
  for (let start = 0; start < n; start += STRETCH) {
    const m = min(STRETCH, n - start);
    const sizes = atF64(search.sizes, start);
    for (let j = 1; j < k; j++) {
      const whitened = column(search.gathered, STRETCH, j);
      copyF64(whitened, atF64(column(search.design, n, j), start), m);
      addColumns(whitened, search.gathered, STRETCH, m, j, column(model, k, j), -1);
      const reciprocal = f64x2.splat(1 / getF64(column(model, k, j), j));
      // Both blocks have room for the entry past an odd last row.
      for (let i = 0; i < m; i += 2) {
        const pair = f64x2.mul(getPair(whitened, i), reciprocal);
        setPair(whitened, i, pair);
        setPair(sizes, i, f64x2.add(getPair(sizes, i), f64x2.mul(pair, pair)));
      }
    }
  }
}

/** The model of the first `count` of `rows`. */
export function scatterStart(search: Search, model: F64s, count: i32): void {
  gatherMoments(search, search.rows, count);
  factorScatter(search, model);
}

/** Takes up to `steps` >= 1 concentration steps. Returns the log determinant; -Infinity if h rows are on a hyperplane. */
export function concentrateScatter(search: Search, model: F64s, steps: i32): f64 {
  let objective = Infinity;
  for (let step = 0; step < steps || isPlane(model); step++) {
    measureScatter(search, model);
    chooseNearest(search);
    // One far row also makes the cross-products look singular, so the rows themselves decide.
    if (isPlane(model) && search.threshold <= ON_PLANE) return -Infinity;
    if (search.changes === 0 || step > steps) break;
    if (wasVisited(search)) return Infinity;
    const previous = objective;
    updateMoments(search);
    objective = factorScatter(search, model);
    if (objective >= previous && !isPlane(model)) break;
  }
  return objective;
}

/** Twice the log volume of the model's ellipsoid, inflated to hold h rows, up to a constant. */
export function ellipsoidVolume(search: Search, model: F64s): f64 {
  measureScatter(search, model);
  const threshold = findThreshold(search);
  if (isPlane(model)) return threshold <= ON_PLANE ? -Infinity : Infinity;
  return logDeterminantCholesky(model, search.k) + f64(search.k - 1) * Math.log(threshold);
}

/**
 * Writes every row's squared Mahalanobis distance under the mean and covariance of `count` rows.
 * Returns the log determinant of that covariance, or -Infinity if it is singular.
 * work: an open search. rows: i32[count], count <= n. target: f64[n].
 */
export function subsetDistances(work: Bytes, rows: I32s, count: i32, target: F64s): f64 {
  const search = changetype<Search>(work);
  gatherMoments(search, rows, count);
  const logDeterminant = factorScatter(search, search.factor);
  if (isPlane(search.factor)) return -Infinity;
  measureScatter(search, search.factor);
  shiftAndScale(target, search.sizes, search.n, 0, f64(count - 1));
  return logDeterminant - f64(search.k - 1) * Math.log(f64(count - 1));
}
