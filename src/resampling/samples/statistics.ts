// The named statistics of plain samples. Each orders its values once, and reads a resample as counts.
import { Ordering } from "../../numeric/order-statistics";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";

/** A sample, and how often the current resample takes each of its values. Paired samples share their counts. */
export interface Counted {
  readonly values: F64s;
  readonly counts: F64s;
}

/** Reserves what it needs, and returns a function that gives the statistic of the current resample. */
type Named = (arena: Arena, samples: readonly Counted[]) => () => number;

const ordered = (arena: Arena, values: F64s): Ordering => new Ordering(arena, values.length).sort(values);

/** A location, or the difference of two. */
const location =
  (one: (arena: Arena, sample: Counted) => () => number): Named =>
  (arena, samples) => {
    const [first, second] = samples.map((sample) => one(arena, sample));
    return second ? () => first() - second() : first;
  };

function mean(_: Arena, { values, counts }: Counted): () => number {
  const core = coreKernels();
  return () => core.dotProduct(values, counts, values.length) / core.sumValues(counts, counts.length);
}

function median(arena: Arena, { values, counts }: Counted): () => number {
  const { sorted, order } = ordered(arena, values);
  return () => resamplingKernels().countedMedian(sorted, order, counts, values.length);
}

/** A function that writes the resample out in ascending order. */
function ascending(arena: Arena, { values, counts }: Counted): () => F64s {
  const [{ order }, rows, sorted] = [ordered(arena, values), arena.i32(values.length), arena.f64(values.length)];
  return () => {
    const size = resamplingKernels().repeatInOrder(rows, order, counts, values.length);
    coreKernels().gatherValues(sorted, values, rows, size);
    return sorted.part(0, size);
  };
}

const hodgesLehmann: Named = (arena, samples) => {
  const [core, [n, m]] = [coreKernels(), samples.map(({ values }) => values.length)];
  const [first, second] = samples.map((sample) => ascending(arena, sample));
  const work = arena.bytes(samples.length > 1 ? core.differenceBytes(n, m) : core.walshBytes(n));
  return () => {
    const [x, y] = [first(), second?.()];
    return y ? core.medianDifference(x, x.length, y, y.length, work) : core.medianWalsh(x, x.length, work);
  };
};

/** Each side's midranks in the resample, and a function that renews them and returns its number of tied pairs. */
function ranking(arena: Arena, { values, counts }: Counted) {
  const [{ sorted, order }, ranks] = [ordered(arena, values), arena.f64(values.length)];
  return {
    sorted,
    order,
    ranks,
    renew: () => resamplingKernels().countedMidranks(ranks, sorted, order, counts, values.length),
  };
}

const spearman: Named = (arena, samples) => {
  const [[x, y], { counts }] = [samples.map((sample) => ranking(arena, sample)), samples[0]];
  return () => {
    x.renew();
    y.renew();
    return resamplingKernels().countedCorrelation(x.ranks, y.ranks, counts, counts.length);
  };
};

const kendall: Named = (arena, samples) => {
  const [core, { counts }] = [coreKernels(), samples[0]];
  const n = counts.length;
  const [x, y] = samples.map((sample) => ranking(arena, sample));
  const [xRanks, yRanks, rows, work] = [arena.i32(n), arena.i32(n), arena.i32(n), arena.bytes(core.inversionBytes(n))];
  core.writeDenseRanks(x.sorted, x.order, n, xRanks);
  core.writeDenseRanks(y.sorted, y.order, n, yRanks);
  return () => {
    const size = resamplingKernels().repeatInOrder(rows, x.order, counts, n);
    const pairs = (size * (size - 1)) / 2;
    return (
      core.kendallScore(rows, size, xRanks, yRanks, n, work) / Math.sqrt((pairs - x.renew()) * (pairs - y.renew()))
    );
  };
};

const signedRank: Named = (arena, [{ values, counts }]) => {
  const { sorted, order } = ordered(arena, arena.f64From(values.read().map(Math.abs)));
  return () => resamplingKernels().countedSignedRank(values, sorted, order, counts, values.length);
};

export const STATISTICS = {
  mean: (arena, samples) => location(mean)(arena, samples),
  median: (arena, samples) => location(median)(arena, samples),
  "hodges-lehmann": hodgesLehmann,
  pearson: (_, [x, y]) => {
    return () => resamplingKernels().countedCorrelation(x.values, y.values, x.counts, x.counts.length);
  },
  spearman,
  kendall,
  "signed-rank": signedRank,
} satisfies Record<string, Named>;

export const LOCATIONS = ["mean", "median", "hodges-lehmann"] as const;
export const CORRELATIONS = ["pearson", "spearman", "kendall"] as const;
