import { MidrankError } from "../error";
import { chiSquareQuantile } from "../numeric/distributions/gamma";
import { quantile } from "../numeric/order-statistics";
import { type Arena, withArena } from "../wasm/arena";
import { subsetsKernels } from "../wasm/generated/subsets";
import { defaultSize } from "./regression";
import { CRITERIA, Search, type SearchSettings } from "./search";
import { type Columns, originalRows, type Standardized, standardize } from "./standardize";

/** Rows beyond this quantile of the raw distances are left out of the final estimate. */
export const KEPT_PROBABILITY = 0.975;

export interface ScatterSettings extends SearchSettings {
  /** The number of rows that the raw estimate covers, at least n/2. */
  readonly size?: number;
}

/** A robust centre and covariance: those of the `kept` rows. Lists of rows are ascending. */
export interface Scatter {
  readonly kept: Int32Array;
  /** Every row's Mahalanobis distance under them, not squared. */
  readonly distances: Float64Array;
  /** The rows that the search found. */
  readonly subset: Int32Array;
  /** Of the covariance of `subset`. */
  readonly logDeterminant: number;
  /** Times that covariance is the raw estimate. */
  readonly factor: number;
  readonly warnings: string[];
}

/** What a search finds: rows, and the probability at which their ellipsoid is matched to the normal law. */
interface Found {
  readonly rows: Int32Array;
  readonly probability: number;
}

/** Searches for h < n rows, given the search for their least determinant. Nothing if h rows lie on a hyperplane. */
type Method = (arena: Arena, search: Search, data: Standardized, settings: SearchSettings) => Found | undefined;

const leastDeterminant: Method = (_, search, { n, k }, settings) => {
  const probability = search.h / n;
  if (k === 2) return { rows: search.tightestRows(1), probability };
  const best = search.bestConcentrated(settings);
  return best && best.get(0) > -Infinity ? { rows: search.chosenRows(), probability } : undefined;
};

const leastVolume: Method = (arena, search, data, settings) => {
  const { n, k } = data;
  // An ellipsoid through k independent rows is never flat, so concentration steps must look for the hyperplane.
  if (!leastDeterminant(arena, search, data, settings)) return undefined;
  const best = new Search(arena, CRITERIA.volume, data, search.h).bestElemental(settings);
  if (!best || best.get(0) === -Infinity) return undefined;
  const probability = search.h > defaultSize(n, k - 1) ? search.h / n : 0.5;
  return { rows: Int32Array.from(best.part(1 + k * k, k).read()), probability };
};

/** The search for h rows and the reweighting after it, or nothing if either meets a hyperplane. */
function scatterOfSize(
  arena: Arena,
  method: Method,
  data: Standardized,
  h: number,
  settings: SearchSettings,
): Omit<Scatter, "warnings"> | undefined {
  const { n, k } = data;
  if (data.mostTied >= h) return undefined;
  const search = new Search(arena, CRITERIA.determinant, data, h);
  const found = h < n ? method(arena, search, data, settings) : { rows: data.rows.map((_, i) => i), probability: 1 };
  if (!found) return undefined;
  const squares = arena.f64(n);
  const measure = (rows: Int32Array): number =>
    subsetsKernels().subsetDistances(search.work, arena.i32From(rows), rows.length, squares);

  const logDeterminant = measure(found.rows);
  if (logDeterminant === -Infinity) return undefined;
  const raw = squares.read();
  const factor = h < n ? quantile(raw, found.probability) / chiSquareQuantile(found.probability, k - 1) : 1;
  const limit = factor * chiSquareQuantile(KEPT_PROBABILITY, k - 1);
  // The rows that span an ellipsoid need not lie inside it.
  if (found.rows.length === h) for (const i of found.rows) raw[i] = -1;
  const kept = new Int32Array(n);
  let count = 0;
  for (let i = 0; i < n; i++) if (raw[i] < limit) kept[count++] = i;
  if (count < k || measure(kept.subarray(0, count)) === -Infinity) return undefined;

  const distances = new Float64Array(n);
  for (let i = 0; i < n; i++) distances[data.rows[i]] = Math.sqrt(squares.get(i));
  return {
    kept: originalRows(data, kept.subarray(0, count)),
    distances,
    subset: originalRows(data, found.rows),
    logDeterminant: data.transform.reduce((total, row, j) => total - 2 * Math.log(row[j]), logDeterminant),
    factor,
  };
}

function robustScatter(method: Method, columns: Columns, settings: ScatterSettings): Scatter {
  return withArena((arena) => {
    const data = standardize(arena, columns, true);
    const wanted = settings.size ?? defaultSize(data.n, columns.length);
    for (let h = wanted; ; h = Math.ceil((h + data.n) / 2)) {
      const scatter = withArena((inner) => scatterOfSize(inner, method, data, h, settings));
      const raised = `At least ${wanted} of the ${data.n} rows lie on a hyperplane, as happens with discrete columns. The robust covariance covers ${h} rows instead, so it resists fewer outliers.`;
      if (scatter) return { ...scatter, warnings: h > wanted ? [raised] : [] };
      if (h >= data.n) {
        throw new MidrankError("singular", "All rows lie on a hyperplane. Remove the columns that others explain.");
      }
    }
  });
}

/** The reweighted minimum covariance determinant (Rousseeuw and Van Driessen 1999), without a consistency factor. */
export const minimumDeterminant = (columns: Columns, settings: ScatterSettings): Scatter =>
  robustScatter(leastDeterminant, columns, settings);

/** The reweighted minimum volume ellipsoid (Rousseeuw and van Zomeren 1990), without a consistency factor. */
export const minimumVolume = (columns: Columns, settings: ScatterSettings): Scatter =>
  robustScatter(leastVolume, columns, settings);
