import { findRoot } from "../../numeric/calculus/roots";
import { normalCdf, normalDensity, normalQuantile } from "../../numeric/distributions/normal";
import { tCdf, tDensity, tQuantile } from "../../numeric/distributions/t";

/** A continuous distribution of errors. */
export interface ErrorDistribution {
  /** Its density. */
  density(x: number): number;
  /** Its distribution function. */
  cdf(x: number): number;
  /** The inverse of `cdf`. */
  quantile(u: number): number;
  /** Its variance; `Infinity` if it has none. */
  readonly variance: number;
}

/** The built-in distributions of errors. All are symmetric about 0, with a scale parameter of 1. */
export type ErrorDistributionName = "normal" | "logistic" | "laplace" | "cauchy" | "t" | "contaminated-normal";

interface Shape {
  readonly df: number;
  readonly contamination: number;
  readonly scale: number;
}

const student = (df: number): ErrorDistribution => ({
  density: (x) => tDensity(x, df),
  cdf: (x) => tCdf(x, df),
  quantile: (u) => tQuantile(u, df),
  variance: df > 2 ? 1 / (1 - 2 / df) : Infinity,
});

function contaminatedNormal({ contamination, scale }: Shape): ErrorDistribution {
  const cdf = (x: number): number => (1 - contamination) * normalCdf(x) + contamination * normalCdf(x / scale);
  const quantile = (u: number): number => {
    if (u >= 0.5) return u === 0.5 ? 0 : -quantile(1 - u);
    // The quantile of the wider part lies further out.
    return findRoot((x) => cdf(x) - u, (normalQuantile(u) - 1) * Math.max(1, scale), 1e-9);
  };
  return {
    density: (x) => (1 - contamination) * normalDensity(x) + (contamination * normalDensity(x / scale)) / scale,
    cdf,
    quantile,
    variance: 1 + contamination * (scale * scale - 1),
  };
}

export const ERROR_LAWS: Record<ErrorDistributionName, (shape: Shape) => ErrorDistribution> = {
  normal: () => student(Infinity),
  logistic: () => ({
    density: (x) => 0.25 / Math.cosh(x / 2) ** 2,
    cdf: (x) => 1 / (1 + Math.exp(-x)),
    quantile: (u) => Math.log(u / (1 - u)),
    variance: Math.PI ** 2 / 3,
  }),
  laplace: () => ({
    density: (x) => Math.exp(-Math.abs(x)) / 2,
    cdf: (x) => (x < 0 ? Math.exp(x) / 2 : 1 - Math.exp(-x) / 2),
    quantile: (u) => (u < 0.5 ? Math.log(2 * u) : -Math.log(2 - 2 * u)),
    variance: 2,
  }),
  cauchy: () => student(1),
  t: ({ df }) => student(df),
  "contaminated-normal": contaminatedNormal,
};
