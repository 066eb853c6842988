// The null laws that are symmetric and have a product for a generating function.
import { binomialCdf } from "../../numeric/distributions/binomial";
import { sum } from "../../numeric/sums";
import { withArena } from "../../wasm/arena";
import { classicalKernels } from "../../wasm/generated/classical";
import { wholeNumbers } from "../whole-numbers";
import { lawOfTail, type SymmetricLaw } from "./tails";
import { requireTiltable, tiltedLaw } from "./tilted";

/** Beyond this many additions, tilting is quicker. */
const MAX_ADDITIONS = 4e8;
/** Beyond both this many values, and half as many outside the largest sample, expanding loses digits near the centre. */
const MAX_EXPANDED = 200;
const MAX_CACHED_LAWS = 32;
const MAX_CACHED_RANGE = 2 ** 17;

const cache = /* @__PURE__ */ new Map<string, SymmetricLaw>();

function cached(key: string, make: () => SymmetricLaw): SymmetricLaw {
  const law = cache.get(key) ?? make();
  if (law.largest > MAX_CACHED_RANGE) return law;
  if (cache.size >= MAX_CACHED_LAWS && !cache.has(key)) cache.clear();
  cache.set(key, law);
  return law;
}

function expanded(
  kernel: "writeSignedRankLaw" | "writeShuffleLaw",
  terms: readonly number[],
  largest: number,
): SymmetricLaw {
  const cumulative = withArena((arena) => {
    const block = arena.f64(Math.floor(largest / 2) + 1);
    classicalKernels()[kernel](arena.i32From(terms), terms.length, block.length - 1, block);
    return block.read();
  });
  return lawOfTail(largest, (t) => cumulative[t]);
}

/** The number of positive signs among n. */
export const signLaw = (n: number): SymmetricLaw => lawOfTail(n, (t) => binomialCdf(t, n, 0.5));

/** The sum of a random subset of `ranks`, which are whole, positive and ascending. */
export function subsetSumLaw(ranks: readonly number[]): SymmetricLaw {
  const largest = sum(ranks);
  if ((ranks.length * largest) / 4 <= MAX_ADDITIONS) return expanded("writeSignedRankLaw", ranks, largest);
  return tiltedLaw(
    ranks.map((rank) => 2 * rank),
    ranks,
  );
}

export const signedRankVariance = (n: number): number => (n * (n + 1) * (2 * n + 1)) / 24;

/** The signed-rank statistic of n untied values. */
export function signedRankLaw(n: number): SymmetricLaw {
  requireTiltable(signedRankVariance(n));
  return cached(`signed ${n}`, () => subsetSumLaw(wholeNumbers(n)));
}

/** The inversions between samples of these sizes, without ties: the statistics of Mann and Whitney, Jonckheere and Kendall. */
export function shuffleLaw(sizes: readonly number[]): SymmetricLaw {
  const total = sum(sizes);
  const spread = (n: number): number => (n * n * (2 * n + 3)) / 72;
  requireTiltable(spread(total) - sum(sizes, spread));
  const descending = sizes.toSorted((a, b) => b - a);
  return cached(descending.join(), () => {
    const largest = (total * total - sum(sizes, (n) => n * n)) / 2;
    if (Math.min(total, 2 * (total - descending[0])) <= MAX_EXPANDED)
      return expanded("writeShuffleLaw", descending, largest);
    return tiltedLaw(wholeNumbers(total), sizes.flatMap(wholeNumbers));
  });
}
