// Linear rank statistics, with the moments of their permutation law given the ties.
import { MidrankError } from "../error";
import type { ScoreFunction } from "../scores/families";
import { unpool } from "./calls";
import { mean, squaresAbout, sum } from "./sums";

/** phi(R / (N + 1)) for each midrank R. */
export function scoresOfRanks(ranks: Float64Array, { name, phi }: Pick<ScoreFunction, "name" | "phi">): Float64Array {
  const scores = ranks.map((rank) => phi(rank / (ranks.length + 1)));
  if (scores.every(Number.isFinite)) return scores;
  throw new MidrankError(
    "invalid-option",
    `The scores "${name}" are not finite everywhere on (0, 1). Give a phi that is.`,
  );
}

/** The centred sum of the first n scores, and its variance: 0 if all the scores are equal. */
export function scoreSum(scores: Float64Array, n: number): { value: number; variance: number } {
  const [total, center] = [scores.length, mean(scores)];
  if (scores.every((score) => score === scores[0])) return { value: 0, variance: 0 };
  return {
    value: sum(scores.subarray(0, n), (score) => score - center),
    variance: (n * (total - n) * squaresAbout(scores, center)) / (total * (total - 1)),
  };
}

/** (N - 1) times the share of the scores' variation that lies between the samples; undefined if there is none. */
export function betweenSamples(scores: Float64Array, sizes: readonly number[]): number | undefined {
  if (scores.every((score) => score === scores[0])) return undefined;
  const center = mean(scores);
  const between = sum(
    unpool(scores, sizes).map((sample) => sum(sample, (score) => score - center) ** 2 / sample.length),
  );
  return ((scores.length - 1) * between) / squaresAbout(scores, center);
}
