// Links live here, below the models that use them, because a restored fit predicts through its link.
import { normalCdf, normalDensity, normalQuantile } from "../numeric/distributions/normal";

/** The function of the mean that a generalized linear model makes linear in its predictors. */
export type LinkName = "identity" | "logit" | "probit" | "cloglog" | "log" | "sqrt" | "inverse" | "inverse-square";

export interface Link {
  /** eta as a function of mu. */
  linear(mean: number): number;
  /** mu as a function of eta. */
  mean(linear: number): number;
  /** d mu / d eta. */
  slope(linear: number): number;
  /** `mean` is continuous and monotone only on one side of eta = 0: the positive one, or either. */
  readonly side?: "positive" | "either";
}

export const LINKS: Readonly<Record<LinkName, Link>> = {
  identity: { linear: (mu) => mu, mean: (eta) => eta, slope: () => 1 },
  logit: {
    linear: (mu) => Math.log(mu / (1 - mu)),
    mean: (eta) => 1 / (1 + Math.exp(-eta)),
    slope: (eta) => 1 / (2 + 2 * Math.cosh(eta)),
  },
  probit: { linear: normalQuantile, mean: normalCdf, slope: normalDensity },
  cloglog: {
    linear: (mu) => Math.log(-Math.log1p(-mu)),
    mean: (eta) => -Math.expm1(-Math.exp(eta)),
    slope: (eta) => Math.exp(eta - Math.exp(eta)),
  },
  log: { linear: (mu) => Math.log(mu), mean: (eta) => Math.exp(eta), slope: (eta) => Math.exp(eta) },
  sqrt: { linear: (mu) => Math.sqrt(mu), mean: (eta) => eta * eta, slope: (eta) => 2 * eta, side: "positive" },
  inverse: { linear: (mu) => 1 / mu, mean: (eta) => 1 / eta, slope: (eta) => -1 / (eta * eta), side: "either" },
  "inverse-square": {
    linear: (mu) => 1 / (mu * mu),
    mean: (eta) => 1 / Math.sqrt(eta),
    slope: (eta) => -0.5 / (eta * Math.sqrt(eta)),
    side: "positive",
  },
};

/** In the order of the kernels' codes. */
export const linkNames = (): LinkName[] => Object.keys(LINKS) as LinkName[];
