// The observed and expected events of each group, and the covariance of their differences.

import { takeRows } from "../../numeric/gather";
import { dot, makeMatrix, submatrix } from "../../numeric/matrix";
import { inverseQuadraticForm } from "../../numeric/solve";
import { withArena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import type { GroupedTimes } from "../censored-input";
import { DistinctTimes, RiskTable } from "../curves/risk-table";
import type { PowerWeighting } from "../equations/weighting";

export interface GroupSums {
  readonly observed: number[];
  readonly expected: number[];
  /** Its rows add up to 0, and an entry off the diagonal is exactly 0 for groups that are never compared. */
  readonly covariance: number[][];
}

/** Adds `factor` n_g n_l to one of the two cells of each pair of groups. */
function addSizeProducts(overlap: F64s, k: number, groups: I32s, factor: number): void {
  const sizes = new Map<number, number>();
  for (const group of groups.read()) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  for (const [g, size] of sizes) {
    for (const [l, other] of sizes) if (l < g) overlap.set(g * k + l, overlap.get(g * k + l) + factor * size * other);
  }
}

export function sumByGroup(
  { time, status, groups, strata, n }: GroupedTimes,
  { riskPower, rho, gamma }: PowerWeighting,
  isPermutation: boolean,
): GroupSums {
  return withArena((arena) => {
    const [kernels, k, capacity] = [survivalKernels(), groups.count, strata?.largest ?? n];
    const [allTimes, allStatuses] = [time, status].map((values) =>
      arena.f64From(strata ? takeRows(values, strata.order) : values),
    );
    const allCodes = arena.i32From(strata ? strata.order.map((row) => groups.codes[row]) : groups.codes);
    const table = new RiskTable(arena, new DistinctTimes(arena, capacity));
    const [ones, phi, work] = [arena.f64(capacity).fill(1), arena.f64(capacity), arena.f64(capacity)];
    const [observed, expected, sizes, overlap] = [arena.f64(k), arena.f64(k), arena.f64(k), arena.f64(k * k)];

    const offsets = strata?.offsets ?? [0, n];
    for (let s = 0; s + 1 < offsets.length; s++) {
      const [start, size] = [offsets[s], offsets[s + 1] - offsets[s]];
      const [events, codes] = [allStatuses.part(start, size), allCodes.part(start, size)];
      const { count } = table.times.sort(allTimes.part(start, size));
      const { sets, atRisk, survival } = table.tabulate(events, ones);
      kernels.writeTimeWeights(atRisk, survival, count, 1, riskPower, rho, gamma, phi);
      kernels.addGroupEvents(...sets, phi, events, codes, observed, expected);
      if (!isPermutation) kernels.addGroupOverlaps(...sets, phi, codes, k, work, sizes, overlap);
      else if (size > 1) {
        kernels.writeMartingales(...sets, phi, events, ones, work);
        addSizeProducts(overlap, k, codes, coreKernels().dotProduct(work, work, size) / (size * (size - 1)));
      }
    }

    const covariance = makeMatrix(k, k, (g, l) => (g === l ? 0 : 0 - overlap.get(g * k + l) - overlap.get(l * k + g)));
    for (const [g, row] of covariance.entries()) row[g] = row.reduce((total, value) => total - value, 0);
    return { observed: observed.toArray(), expected: expected.toArray(), covariance };
  });
}

/** u'V^- u and the rank of V. Each set of groups that are compared with one another loses one degree of freedom. */
export function chiSquareOf(excess: readonly number[], covariance: number[][]): { statistic?: number; df: number } {
  const unseen = new Set([...excess.keys()].sort((g, l) => covariance[l][l] - covariance[g][g]));
  const free: number[] = [];
  for (const reference of unseen) {
    unseen.delete(reference);
    const linked = [reference];
    for (const g of linked) for (const l of unseen) if (covariance[g][l] < 0 && unseen.delete(l)) linked.push(l);
    free.push(...linked.slice(1));
  }
  return {
    statistic: inverseQuadraticForm(
      submatrix(covariance, free),
      free.map((g) => excess[g]),
    ),
    df: free.length,
  };
}

/** -s'u / sqrt(s'V s), from differences of the scores alone; `undefined` if it has no variance. */
export function trendOf(
  excess: readonly number[],
  covariance: number[][],
  scores: readonly number[],
): number | undefined {
  const shifted = scores.map((score) => score - scores[0]);
  let variance = 0;
  for (const [g, row] of covariance.entries())
    for (let l = 0; l < g; l++) variance -= row[l] * (scores[g] - scores[l]) ** 2;
  return variance > 0 ? (0 - dot(shifted, excess)) / Math.sqrt(variance) : undefined;
}
