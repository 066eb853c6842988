// The units that a jackknife replicate deletes.

import { subsetCount } from "../../numeric/special";
import { Random } from "../../replicates/random";
import type { Arena } from "../../wasm/arena";
import type { I32s } from "../../wasm/blocks";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { Sets } from "./laws";

export type Subsets =
  /** Every subset of each size in turn, in lexicographic order. `logWeights` has an entry for each size. */
  | { readonly kind: "all"; readonly sizes: readonly number[]; readonly logWeights: readonly number[] }
  | {
      readonly kind: "random";
      readonly sizes: readonly number[];
      readonly probabilities: readonly number[];
      readonly seed: number;
    }
  | { readonly kind: "listed"; readonly sets: Sets };

/** The first `size` entries of the block are deleted. */
export interface Deletion {
  readonly size: number;
  readonly logWeight: number;
}

type Chooser = (index: number) => Deletion;

/** Writes the subset with the given lexicographic rank. */
function unrank(subset: I32s, size: number, n: number, rank: number): void {
  let [rest, unit] = [rank, 0];
  for (let i = 0; i < size - 1; i++) {
    for (;;) {
      const startingHere = subsetCount(n - unit - 1, size - i - 1);
      if (rest < startingHere) break;
      rest -= startingHere;
      unit++;
    }
    subset.set(i, unit++);
  }
  subset.set(size - 1, unit + rest);
}

/** Turns a subset into the next in lexicographic order. */
function advance(subset: I32s, size: number, n: number): void {
  let i = size - 1;
  while (subset.get(i) === n - size + i) i--;
  for (let unit = subset.get(i) + 1; i < size; i++) subset.set(i, unit++);
}

function enumerator(subset: I32s, n: number, { sizes, logWeights }: Subsets & { kind: "all" }): Chooser {
  const counts = sizes.map((size) => subsetCount(n, size));
  let previous = Number.NaN;
  return (index) => {
    let [which, rank] = [0, index];
    while (rank >= counts[which]) rank -= counts[which++];
    if (rank > 0 && index === previous + 1) advance(subset, sizes[which], n);
    else unrank(subset, sizes[which], n, rank);
    previous = index;
    return { size: sizes[which], logWeight: logWeights[which] };
  };
}

function sampler(arena: Arena, subset: I32s, n: number, subsets: Subsets & { kind: "random" }): Chooser {
  const { sizes, probabilities, seed } = subsets;
  const [random, marks] = [new Random(arena, seed), arena.i32(n)];
  return (index) => {
    let [which, rest] = [0, random.restart(index).uniform()];
    while (which < sizes.length - 1 && rest >= probabilities[which]) rest -= probabilities[which++];
    resamplingKernels().drawSubset(random.state, subset, sizes[which], n, marks);
    return { size: sizes[which], logWeight: 0 };
  };
}

/** A function that writes the units deleted by a replicate to `subset`, which has room for all of them. */
export function setUpSubsets(arena: Arena, subsets: Subsets, subset: I32s): Chooser {
  if (subsets.kind === "all") return enumerator(subset, subset.length, subsets);
  if (subsets.kind === "random") return sampler(arena, subset, subset.length, subsets);
  const { order, offsets } = subsets.sets;
  return (index) => {
    subset.write(order.subarray(offsets[index], offsets[index + 1]));
    return { size: offsets[index + 1] - offsets[index], logWeight: 0 };
  };
}
