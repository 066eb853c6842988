import { once } from "../../results/internals";
import { type Evidence, Histogram, shareBelow } from "../intervals";
import type { Moments } from "./moments";
import type { Part } from "./part";

/** One value of the statistic in each replicate that has it, at the rescaled coefficients. */
function rescaledColumn(part: Part, weights: Float64Array, j: number): { values: Float64Array; shares?: Float64Array } {
  const { run, draws, rescaled } = part;
  const [estimate, root] = [run.estimate[j], Math.sqrt(run.scaleFactor)];
  const [values, shares] = [new Float64Array(draws.length), new Float64Array(draws.length)];
  let count = 0;
  for (let s = 0; s < draws.length; s++) {
    const value = rescaled ? rescaled[s]?.[j] : root === 1 ? draws[s][j] : estimate + root * (draws[s][j] - estimate);
    if (value === undefined) continue;
    values[count] = value;
    shares[count++] = weights[s];
  }
  return { values: values.subarray(0, count), shares: run.isWeighted ? shares.subarray(0, count) : undefined };
}

/** What the intervals need, for each term. Histograms are sorted on first use. */
export function evidenceOf(part: Part, weights: Float64Array, { covariance, bias }: Moments): Evidence[] {
  const { run, pivots } = part;
  return run.estimate.map((estimate, j) => {
    const standardError = Math.sqrt(covariance[j][j]);
    const { values, shares } = rescaledColumn(part, weights, j);
    const studentized = pivots &&
      run.ownErrors && {
        standardError: run.ownErrors[j],
        histogram: once(
          () =>
            new Histogram(
              pivots.map((row) => row[j]),
              run.isWeighted ? weights : undefined,
            ),
        ),
      };
    return {
      ...{ estimate, standardError, bias: bias[j], df: run.df, acceleration: run.acceleration?.[j], studentized },
      below: shareBelow(values, estimate, standardError, shares),
      histogram: once(() => new Histogram(values, shares)),
    };
  });
}
