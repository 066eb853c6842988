import * as midrank from "midrank";

export interface Method {
  readonly label: string;
  readonly fit: (formula: string, data: midrank.Data) => midrank.Result;
  /** Whether least squares estimates the same coefficients. */
  readonly besideLeastSquares?: boolean;
}

const linear = (label: string, fit: Method["fit"]): Method => ({ label, fit, besideLeastSquares: true });

export const METHODS = {
  rank: linear("Rank regression (Wilcoxon)", midrank.rankRegression),
  hbr: linear("High-breakdown rank regression", (formula, data) =>
    midrank.rankRegression(formula, data, { weights: "hbr" }),
  ),
  gm: linear("Generalised M-estimate", midrank.gmRegression),
  lts: linear("Least trimmed squares", midrank.lts),
  lasso: linear("Rank lasso", midrank.rankLasso),
  leastSquares: { label: "Least squares", fit: midrank.leastSquares },
  local: {
    label: "Robust local regression",
    fit: (formula, data) => midrank.localRegression(formula, data, { robust: true }),
  },
  logistic: {
    label: "Logistic regression",
    fit: (formula, data) => midrank.glm(formula, data, { family: "binomial" }),
  },
  poisson: { label: "Poisson regression", fit: (formula, data) => midrank.glm(formula, data, { family: "poisson" }) },
  anova: { label: "Rank analysis of variance", fit: midrank.rankAnova },
  rankSum: { label: "Wilcoxon rank-sum test", fit: midrank.rankSumTest },
  kruskalWallis: { label: "Kruskal-Wallis test", fit: midrank.kruskalWallisTest },
  kaplanMeier: { label: "Kaplan-Meier curves", fit: midrank.kaplanMeier },
  logRank: { label: "Log-rank test", fit: midrank.logRankTest },
  cox: { label: "Cox regression", fit: midrank.coxRegression },
  aft: { label: "Rank accelerated failure time", fit: midrank.rankAft },
} satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;
