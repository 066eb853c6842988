// The families of generalized linear models. The passes over rows are in assembly/clustered/means.ts.
import { logChoose, logGamma } from "../numeric/special";
import { type LinkName, linkNames } from "../results/links";

/** The distribution of the response or, in a GEE, just its variance function. */
export type FamilyName = "gaussian" | "binomial" | "poisson" | "gamma" | "inverse-gaussian";

/** What a likelihood depends on, given the deviance. */
export interface Responses {
  readonly y: Float64Array;
  /** Case weights times trials. */
  readonly weights: Float64Array;
  /** Present for `cbind(successes, failures)`. */
  readonly trials?: Float64Array;
}

export interface Family {
  readonly defaultLink: LinkName;
  /** The variance of a count is known, so phi is 1 unless it is asked for. */
  readonly isCount: boolean;
  /** Completes "The response must be ...". */
  readonly range: string;
  accepts(y: number): boolean;
  /** v(mu). */
  variance(mean: number): number;
  /** v'(mu). */
  varianceSlope(mean: number): number;
  /** For unit weight and phi, as Pan (2001) writes it. */
  quasiLikelihood(y: number, mean: number): number;
  /** -2 log-likelihood, plus 2 for a phi that is estimated; null for responses that the family cannot give. */
  likelihoodCriterion(responses: Responses, deviance: number): number | null;
}

function sumOver({ y, weights }: Responses, term: (y: number, weight: number, row: number) => number): number {
  let total = 0;
  for (let i = 0; i < y.length; i++) total += term(y[i], weights[i], i);
  return total;
}

/** x log(y), which is 0 for x = 0. */
const timesLog = (x: number, y: number): number => (x === 0 ? 0 : x * Math.log(y));

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= 1e-7 * Math.max(1, value);

export const FAMILIES: Readonly<Record<FamilyName, Family>> = {
  gaussian: {
    defaultLink: "identity",
    isCount: false,
    range: "finite",
    accepts: () => true,
    variance: () => 1,
    varianceSlope: () => 0,
    quasiLikelihood: (y, mu) => (-(y - mu) * (y - mu)) / 2,
    likelihoodCriterion(responses, deviance) {
      const n = responses.y.length;
      return n * (Math.log((2 * Math.PI * deviance) / n) + 1) + 2 - sumOver(responses, (_, m) => Math.log(m));
    },
  },
  binomial: {
    defaultLink: "logit",
    isCount: true,
    range: 'between 0 and 1. Give counts as "cbind(successes, failures)", or use family: "poisson"',
    accepts: (y) => y >= 0 && y <= 1,
    variance: (mu) => mu * (1 - mu),
    varianceSlope: (mu) => 1 - 2 * mu,
    quasiLikelihood: (y, mu) => timesLog(y, mu) + timesLog(1 - y, 1 - mu),
    likelihoodCriterion(responses, deviance) {
      const saturated = sumOver(responses, (y, m, i) => {
        if (y === 0 || y === 1) return 0;
        const trials = responses.trials?.[i] ?? m;
        if (!isWhole(trials) || !isWhole(trials * y)) return Number.NaN;
        const ways = logChoose(Math.round(trials), Math.round(trials * y));
        return m * (ways / trials + y * Math.log(y) + (1 - y) * Math.log1p(-y));
      });
      return Number.isNaN(saturated) ? null : deviance - 2 * saturated;
    },
  },
  poisson: {
    defaultLink: "log",
    isCount: true,
    range: "zero or positive",
    accepts: (y) => y >= 0,
    variance: (mu) => mu,
    varianceSlope: () => 1,
    quasiLikelihood: (y, mu) => timesLog(y, mu) - mu,
    likelihoodCriterion(responses, deviance) {
      if (!responses.y.every(isWhole)) return null;
      return deviance - 2 * sumOver(responses, (y, m) => (y > 0 ? m * (y * Math.log(y) - y - logGamma(y + 1)) : 0));
    },
  },
  gamma: {
    defaultLink: "inverse",
    isCount: false,
    range: "positive",
    accepts: (y) => y > 0,
    variance: (mu) => mu * mu,
    varianceSlope: (mu) => 2 * mu,
    quasiLikelihood: (y, mu) => -y / mu - Math.log(mu),
    likelihoodCriterion(responses, deviance) {
      if (deviance === 0) return -Infinity;
      const total = sumOver(responses, (_, m) => m);
      const shape = total / deviance;
      const constant = shape * Math.log(shape) - shape - logGamma(shape);
      return total * (1 - 2 * constant) + 2 * sumOver(responses, (y, m) => m * Math.log(y)) + 2;
    },
  },
  "inverse-gaussian": {
    defaultLink: "inverse-square",
    isCount: false,
    range: "positive",
    accepts: (y) => y > 0,
    variance: (mu) => mu * mu * mu,
    varianceSlope: (mu) => 3 * mu * mu,
    quasiLikelihood: (y, mu) => 1 / mu - y / (2 * mu * mu),
    likelihoodCriterion(responses, deviance) {
      const total = sumOver(responses, (_, m) => m);
      const logs = sumOver(responses, (y, m) => m * Math.log(y));
      return total * (1 + Math.log((2 * Math.PI * deviance) / total)) + 3 * logs + 2;
    },
  },
};

export const familyNames = (): FamilyName[] => Object.keys(FAMILIES) as FamilyName[];

/** The kernels know a family and a link by their positions in the tables. */
export const familyCode = (family: FamilyName): number => familyNames().indexOf(family);
export const linkCode = (link: LinkName): number => linkNames().indexOf(link);
