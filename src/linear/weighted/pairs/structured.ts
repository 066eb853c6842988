// Pair weights whose sums take a sort at most: products, and the weights of HBR.
import { gatherRows } from "../../../numeric/gather";
import { Ordering } from "../../../numeric/order-statistics";
import type { Oracle } from "../../../solver/oracle";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s, I32s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { weightedKernels } from "../../../wasm/generated/weighted";
import type { PairSums } from "./pair-sums";

interface Sums {
  /** Writes the sums of b_ij values_j over j other than i. */
  all(values: F64s, target: F64s): void;
  /** The same over the j before i in `order`. */
  earlier(values: F64s, order: I32s, target: F64s): void;
}

/** Weights that one number for each row determines. */
export type Structure = (arena: Arena, numbers: F64s) => Sums;

/** b_ij = h_i h_j. */
export const product: Structure = (_, factors) => {
  const [kernels, n] = [weightedKernels(), factors.length];
  return {
    all: (values, target) => kernels.productSums(target, factors, values, n),
    earlier: (values, order, target) => kernels.productEarlierSums(target, factors, values, order, n),
  };
};

/** b_ij = min(1, 1 / (u_i u_j)). */
export const cappedReciprocal: Structure = (arena, sizes) => {
  const [kernels, n] = [weightedKernels(), sizes.length];
  const [places, prefixes, work] = [arena.i32(n), arena.i32(n), arena.f64(2 * n + 2)];
  withArena((scratch) => {
    const { sorted, order } = new Ordering(scratch, n).sort(sizes);
    kernels.hbrPrefixes(sorted, order, n, places, prefixes);
  });
  return {
    all: (values, target) => kernels.hbrSums(target, sizes, places, prefixes, values, n, work),
    earlier: (values, order, target) => kernels.hbrEarlierSums(target, sizes, places, prefixes, values, order, n, work),
  };
};

/** From `sum`, which totals a_ij values_j, writes the totals of m_i m_j a_ij and of m_i m_j a_ij (x_i - x_j). */
function writeDifferences(arena: Arena, sum: Sums["all"], masses: F64s, x: F64s, totals: F64s, target: F64s): void {
  const [core, n] = [coreKernels(), masses.length];
  const [values, sums] = [arena.f64(n), arena.f64(n)];
  sum(masses, totals);
  core.multiplyEntries(totals, totals, masses, n);
  for (let j = 0; j * n < x.length; j++) {
    core.multiplyEntries(values, x.column(j, n), masses, n);
    sum(values, sums);
    core.multiplyEntries(sums, sums, masses, n);
    core.multiplyEntries(target.column(j, n), totals, x.column(j, n), n);
    core.addMultiple(target.column(j, n), sums, n, -1);
  }
}

function structuredOracle(arena: Arena, structure: Structure, numbers: F64s, masses: F64s): Oracle {
  const [kernels, n] = [weightedKernels(), masses.length];
  const [sums, totals] = [structure(arena, numbers), arena.f64(n)];
  sums.all(masses, totals);
  return {
    weigh(order, weights) {
      sums.earlier(masses, order, weights);
      kernels.balanceWeights(weights, totals, masses, n);
    },
    restrict: (inner, rows) =>
      structuredOracle(inner, structure, gatherRows(inner, numbers, rows), gatherRows(inner, masses, rows)),
  };
}

export function structuredSums(structure: Structure, numbers: F64s, masses: F64s): PairSums {
  const n = masses.length;
  return {
    moments: (x, totals, differences) =>
      withArena((arena) => writeDifferences(arena, structure(arena, numbers).all, masses, x, totals, differences)),
    signedDifferences: (x, ranks, target) =>
      withArena((arena) => {
        const [core, { earlier }, above] = [coreKernels(), structure(arena, numbers), arena.f64(n)];
        core.shiftAndScale(above, ranks, n, 0, -1);
        // Both sorts are stable, so a tied row comes earlier in both or in neither, and cancels.
        const [up, down] = [ranks, above].map((keys) => new Ordering(arena, n).sort(keys).order);
        const signed = (values: F64s, sums: F64s): void => {
          earlier(values, up, sums);
          earlier(values, down, above);
          core.addMultiple(sums, above, n, -1);
        };
        writeDifferences(arena, signed, masses, x, arena.f64(n), target);
      }),
    oracle: (arena) => structuredOracle(arena, structure, numbers, masses),
  };
}
