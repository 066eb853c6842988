import { Ordering } from "../../numeric/order-statistics";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { transnormalKernels } from "../../wasm/generated/transnormal";
import { identitySquare, type Square, writeBlock } from "./square";

/** Spearman's correlation of the midranks, or Kendall's tau-b. */
export type RankCorrelationMethod = "spearman" | "kendall";

export interface CorrelationKind {
  readonly method: RankCorrelationMethod;
  /** Apply the sine formula, which estimates the correlation of the latent normal variables. */
  readonly latent: boolean;
}

/** The correlations of complete columns at most `band` apart. The rest, and those of a constant column, are 0. */
export function rankCorrelations(
  columns: readonly Float64Array[],
  { method, latent }: CorrelationKind,
  band = columns.length,
): Square {
  const [n, size] = [columns[0].length, columns.length];
  return withArena((arena) => {
    const kernels = transnormalKernels();
    const [target, x] = [arena.f64(size * size), arena.matrixFrom(columns)];
    const { order, sorted, work } = new Ordering(arena, n);
    if (method === "spearman") {
      kernels.spearmanMatrix(target, x, n, size, band, order, sorted, work);
      if (latent) kernels.applySineFormula(target, size, 2, Math.PI / 6);
    } else {
      kernels.kendallMatrix(
        target,
        x,
        n,
        size,
        band,
        order,
        sorted,
        work,
        arena.bytes(coreKernels().inversionBytes(n)),
      );
      if (latent) kernels.applySineFormula(target, size, 1, Math.PI / 2);
    }
    return { size, values: target.read() };
  });
}

/** Whether two of the values that are not NaN differ. */
export function varies(values: Float64Array): boolean {
  const first = values.find((value) => !Number.isNaN(value)) ?? 0;
  return values.some((value) => value < first || value > first);
}

export interface PairwiseCorrelations {
  readonly correlation: Square;
  readonly counts: Square;
  /** The pairs with under three complete rows or no variation in them, whose correlation is 0. */
  readonly undefinedPairs: readonly (readonly [number, number])[];
}

function completeRows(first: Float64Array, second: Float64Array): Float64Array[] {
  const pair = [new Float64Array(first.length), new Float64Array(first.length)];
  let count = 0;
  for (let i = 0; i < first.length; i++) {
    if (Number.isNaN(first[i]) || Number.isNaN(second[i])) continue;
    pair[0][count] = first[i];
    pair[1][count++] = second[i];
  }
  return pair.map((values) => values.subarray(0, count));
}

/** Ranks each pair of columns on the rows where neither is NaN. */
export function pairwiseCorrelations(columns: readonly Float64Array[], kind: CorrelationKind): PairwiseCorrelations {
  const [n, size] = [columns[0].length, columns.length];
  const correlation = identitySquare(size);
  const counts = { size, values: new Float64Array(size * size).fill(n) };
  const hasGaps = columns.map((values) => values.some(Number.isNaN));
  const complete = hasGaps.flatMap((gaps, j) => (gaps ? [] : [j]));
  if (complete.length > 0)
    writeBlock(
      correlation,
      complete,
      rankCorrelations(
        complete.map((j) => columns[j]),
        kind,
      ),
    );

  const undefinedPairs: [number, number][] = [];
  for (let j = 0; j < size; j++) {
    for (let l = j; l < size; l++) {
      if (!hasGaps[j] && !hasGaps[l]) continue;
      const pair = completeRows(columns[j], columns[l]);
      counts.values[j * size + l] = counts.values[l * size + j] = pair[0].length;
      if (l === j) continue;
      if (pair[0].length < 3 || !pair.every(varies)) undefinedPairs.push([j, l]);
      else correlation.values[j * size + l] = correlation.values[l * size + j] = rankCorrelations(pair, kind).values[1];
    }
  }
  return { correlation, counts, undefinedPairs };
}
