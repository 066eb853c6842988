import { listNames } from "../../data/messages";
import { mad } from "../../numeric/order-statistics";
import { type Evidence, oneSidedWarning } from "../intervals";
import { attempted } from "./moments";
import { describeRanges, type Part, type Range } from "./part";

/** Below this effective number of replicates, unequal weights leave too little to summarise. */
const FEW_REPLICATES = 20;

function missingRanges({ run, ranges }: Part): Range[] {
  const gaps = [...ranges, [run.total, run.total]].map(([from], i): Range => [ranges[i - 1]?.[1] ?? 0, from]);
  return gaps.filter(([from, to]) => from < to);
}

export function describeFailures(part: Part): string {
  const [count, { advice }] = [attempted(part), part.run];
  return `${count - part.draws.length} of ${count} replicates were singular, did not converge or were not finite, and are left out. ${advice}`.trim();
}

function unstableTerms({ run, draws }: Part, evidence: readonly Evidence[]): string[] {
  const isUnstable = ({ standardError }: Evidence, j: number): boolean =>
    standardError > 2 * Math.sqrt(run.scaleFactor) * mad(draws.map((draw) => draw[j]));
  return evidence.flatMap((term, j) => (isUnstable(term, j) ? run.terms[j] : []));
}

export function warningsOf(part: Part, weights: Float64Array, evidence: readonly Evidence[]): string[] {
  const { run, draws, rescaled } = part;
  const missing = missingRanges(part);
  const unscaled = rescaled?.filter((row) => row === null).length ?? 0;
  const oneSided = evidence.flatMap(({ below }, j) => (below === 0 || below === 1 ? run.terms[j] : []));
  const unstable = run.mayBeUnstable ? unstableTerms(part, evidence) : [];
  const effective = 1 / weights.reduce((sum, weight) => sum + weight * weight, 0);
  return [
    ...run.warnings,
    missing.length > 0 &&
      `This holds ${attempted(part)} of the run's ${run.total} replicates. Missing are the ranges ${describeRanges(missing)}: compute them, and join all parts with mergeResamples.`,
    draws.length < attempted(part) && describeFailures(part),
    unscaled > 0 &&
      `In ${unscaled} replicates the statistic is not finite at the rescaled coefficients. Intervals from quantiles leave them out.`,
    oneSided.length > 0 && oneSidedWarning(listNames(oneSided)),
    unstable.length > 0 &&
      `A few extreme replicates dominate the standard error of ${listNames(unstable)}: it is over twice their scaled MAD. Use information: "fixed", or percentile intervals.`,
    effective < Math.min(FEW_REPLICATES, draws.length / 10) &&
      `The determinant weights are so unequal that the replicates count as about ${Math.round(effective)}. Use a scheme with equal weights, or delete fewer units.`,
  ].filter((warning) => typeof warning === "string");
}
