// Linear rank statistics, with the moments of their permutation law given the ties.
import { MidrankError } from "../error";
import { mean, squaresAbout, sum, sumAbout } from "../numeric/sums";
import type { ScoreFunction } from "../scores/families";
import { unpool } from "./calls";

/** phi(R / (N + 1)) for each midrank R. */
export function scoresOfRanks(ranks: Float64Array, { name, phi }: Pick<ScoreFunction, "name" | "phi">): Float64Array {
  const scores = ranks.map((rank) => phi(rank / (ranks.length + 1)));
  if (scores.every(Number.isFinite)) return scores;
  throw new MidrankError(
    "invalid-option",
    `The scores "${name}" are not finite everywhere on (0, 1). Give a phi that is.`,
  );
}

/** The centred sum of the scores of each sample, and the sum of all their squares: 0 if the scores are equal. */
function centeredSums(scores: Float64Array, sizes: readonly number[]): { sums: number[]; squares: number } {
  const center = mean(scores);
  return {
    sums: unpool(scores, sizes).map((sample) => sumAbout(sample, center)),
    squares: squaresAbout(scores, center),
  };
}

/** The centred sum of the first n scores, and its variance. */
export function scoreSum(scores: Float64Array, n: number): { value: number; variance: number } {
  const total = scores.length;
  const { sums, squares } = centeredSums(scores, [n]);
  return { value: sums[0], variance: squares === 0 ? 0 : (n * (total - n) * squares) / (total * (total - 1)) };
}

/** (N - 1) times the share of the scores' variation that lies between the samples; undefined if there is none. */
export function betweenSamples(scores: Float64Array, sizes: readonly number[]): number | undefined {
  const { sums, squares } = centeredSums(scores, sizes);
  return squares === 0
    ? undefined
    : ((scores.length - 1) * sum(sums, (value, i) => (value * value) / sizes[i])) / squares;
}
