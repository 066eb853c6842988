// Structures that list their correlations: by lag, by pair of occasions, or as the user's matrix.
import { makeVector } from "../../numeric/matrix";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { clusterCount, type Layout, largestCluster } from "../layout";
import { byColumn, type Correlation, LEAST_EIGENVALUE, type Structure } from "./correlation";
import { meanOverPairs } from "./moments";

/** The table of assembly/clustered/banded.ts, and where the parameters go in it. */
interface Tabulation {
  readonly table: ArrayLike<number>;
  readonly stride: number;
  /** Occasions further apart are uncorrelated. */
  readonly lags: number;
  readonly places: readonly number[];
  which(parameter: number): string;
}

/** Clusters with the same occasions share a factor: where it begins for each, one cluster for each, and their rows in all. */
export function findPatterns({ offsets, occasions }: Layout): { starts: Int32Array; examples: number[]; rows: number } {
  const known = new Map<string, number>();
  const starts = new Int32Array(offsets.length - 1);
  const examples: number[] = [];
  let rows = 0;
  for (let c = 0; c < starts.length; c++) {
    const pattern = occasions.subarray(offsets[c], offsets[c + 1]).join();
    starts[c] = known.get(pattern) ?? rows;
    if (starts[c] < rows) continue;
    known.set(pattern, rows);
    examples.push(c);
    rows += offsets[c + 1] - offsets[c];
  }
  return { starts, examples, rows };
}

function setUp(arena: Arena, layout: Layout, { stride, lags, places, which, ...given }: Tabulation): Correlation {
  const kernels = clusteredKernels();
  const [n, clusters, largest] = [layout.occasions.length, clusterCount(layout), largestCluster(layout)];
  const band = Math.min(lags, largest - 1);
  const patterns = findPatterns(layout);
  const { offsets: ends, occasions: positions } = layout;
  const [offsets, occasions, starts, examples] = [ends, positions, patterns.starts, patterns.examples].map((values) =>
    arena.i32From(values),
  );
  const [table, sums] = [arena.f64From(given.table), arena.f64(given.table.length)];
  const [factors, work] = [arena.f64(patterns.rows * (band + 1)), arena.f64(largest * (band + 1))];

  const factor = (parameters: readonly number[], shift: number): boolean => {
    for (const [k, place] of places.entries()) table.set(place, parameters[k]);
    const count = examples.length;
    return Boolean(
      kernels.factorPatterns(factors, band, table, stride, shift, occasions, offsets, starts, examples, count),
    );
  };
  const shrink = (parameters: readonly number[]): number[] => {
    const times = (share: number): number[] => parameters.map((value) => share * value);
    let share = 0;
    for (let step = 0.5; step > 1e-14; step /= 2) if (factor(times(share + step), LEAST_EIGENVALUE)) share += step;
    return times(share);
  };
  const zeros = places.map(() => 0);
  factor(zeros, 0);
  return {
    set(wanted) {
      if (places.length === 0) return wanted;
      const parameters = factor(wanted, LEAST_EIGENVALUE) ? wanted : shrink(wanted);
      factor(parameters, 0);
      return parameters;
    },
    solve: byColumn(n, (x) => kernels.solveBanded(x, factors, band, offsets, starts, clusters)),
    whiten: byColumn(n, (x) => kernels.whitenBanded(x, factors, band, offsets, starts, clusters)),
    correlate: byColumn(n, (x) => kernels.correlateBanded(x, factors, band, offsets, starts, clusters)),
    precisions: (target) => kernels.precisionBanded(target, factors, band, offsets, starts, clusters, work),
    estimate(moments) {
      const sumPairs = (x: F64s): number[] => {
        kernels.sumPairsByOccasion(sums.fill(0), stride, lags, x, moments.frequencies, occasions, offsets, clusters);
        return places.map((place) => sums.get(place));
      };
      return places.length > 0 ? meanOverPairs(moments, sumPairs, which) : [];
    },
  };
}

/** One correlation for each lag up to `lags`, and none beyond. */
export const mDependent: Structure = {
  isOrdered: true,
  parameterCount: ({ lags = 1 }) => lags,
  entry: (alpha, s, t) => alpha[t - s - 1] ?? 0,
  setUp: (arena, { lags = 1 }, layout) =>
    setUp(arena, layout, {
      table: new Float64Array(Math.max(layout.times.length, lags + 1)),
      stride: -1,
      lags,
      places: makeVector(lags, (k) => k + 1),
      which: (k) => `at lag ${k + 1}`,
    }),
};

/** One correlation for each pair of occasions, in the order (1, 2), (1, 3), ..., (2, 3), ... */
export const unstructured: Structure = {
  isOrdered: true,
  parameterCount: (_, { times }) => (times.length * (times.length - 1)) / 2,
  entry: (alpha, s, t, _, { times }) => alpha[s * times.length - (s * (s + 1)) / 2 + t - s - 1],
  setUp(arena, _, layout) {
    const { times } = layout;
    const size = times.length;
    const places = makeVector(size * size, (place) => place).filter((place) => place % size > Math.floor(place / size));
    const which = (k: number): string =>
      `at times ${times[Math.floor(places[k] / size)]} and ${times[places[k] % size]}`;
    return setUp(arena, layout, { table: new Float64Array(size * size), stride: size, lags: size, places, which });
  },
};

/** The user's matrix. */
export const fixed: Structure = {
  isOrdered: true,
  parameterCount: () => 0,
  entry: (_, s, t, { matrix = [] }) => matrix[s][t],
  setUp: (arena, { matrix = [] }, layout) =>
    setUp(arena, layout, {
      table: matrix.flat(),
      stride: matrix.length,
      lags: matrix.length,
      places: [],
      which: String,
    }),
};
