// The ratio of a weighted sum of chi-square(1) variables to an independent chi-square(df) / df.
import { integrate } from "../calculus/quadrature";
import { fUpper } from "./f";

const MAX_TERMS = 5000;

/** Ruben's (1962) mixture of F laws. Nothing if the weights are too unequal for it to finish. */
function bySeries(x: number, weights: readonly number[], df: number): number | undefined {
  const least = Math.min(...weights);
  const ratios = weights.map((weight) => 1 - least / weight);
  const slowest = Math.max(...ratios);
  const sums = weights.map(() => 0);
  let share = weights.reduce((product, weight) => product * Math.sqrt(least / weight), 1);
  let [covered, tail] = [0, 0];
  for (let k = 0; k < MAX_TERMS; k++) {
    const m = weights.length + 2 * k;
    covered += share;
    tail += share * fUpper(x / (least * m), m, df);
    for (const [j, ratio] of ratios.entries()) sums[j] = ratio * (sums[j] + share);
    share = sums.reduce((total, sum) => total + sum, 0) / (2 * k + 2);
    // The shares end in a geometric tail, which must be small beside the answer, however small that is.
    if (covered > 1 - 1e-11 && share <= 1e-12 * tail * (1 - slowest)) return tail;
  }
  return covered > 1 - 1e-11 ? tail + share / (1 - slowest) : undefined;
}

/** Imhof's (1961) inversion, good to about 1e-12 absolutely. On a logarithmic axis nothing oscillates. */
function byInversion(x: number, weights: readonly number[], df: number): number {
  const terms = [...weights.map((weight) => [weight, 1]), [-x / df, df]];
  const integrand = (t: number): number => {
    let [angle, decay] = [0, 0];
    for (const [weight, count] of terms) {
      const value = weight * Math.exp(t);
      angle += (count * Math.atan(value)) / 2;
      decay += (count * Math.log1p(value * value)) / 4;
    }
    return Math.sin(angle) * Math.exp(-decay);
  };
  const first = -Math.log(weights.reduce((total, weight) => total + weight, x));
  const points = Array.from({ length: 41 }, (_, i) => first + 2 * (i - 18));
  return Math.max(1e-12, 0.5 + integrate(integrand, points, { absolute: 1e-13 }).value / Math.PI);
}

/** P(sum of weights_j chi-square(1) > x chi-square(df) / df), for weights that are not negative. With unit weights it is F's. */
export function chiSquareMixtureUpper(x: number, weights: readonly number[], df: number): number {
  const positive = weights.filter((weight) => weight > 0);
  if (!(x > 0)) return 1;
  return Math.min(1, bySeries(x, positive, df) ?? byInversion(x, positive, df));
}
