// Every function that takes a formula, under its own name. Nothing else in the command line knows the methods.

import { rankAncova, rankAncovaOptions } from "../anova/ancova";
import { rankAnova, rankAnovaOptions } from "../anova/anova";
import { dunnOptions, dunnTest, pairwiseRankSumOptions, pairwiseRankSumTest } from "../classical/comparisons/pairwise";
import { flignerKilleenOptions, flignerKilleenTest } from "../classical/dispersion/fligner-killeen";
import { friedmanTest } from "../classical/groups/friedman";
import { jonckheereOptions, jonckheereTest } from "../classical/groups/jonckheere";
import { groupTestOptions, kruskalWallisTest } from "../classical/groups/kruskal-wallis";
import { flignerPolicelloOptions, flignerPolicelloTest } from "../classical/location/fligner-policello";
import { hoggOptions, hoggTest } from "../classical/location/hogg";
import { rankSumOptions, rankSumTest } from "../classical/location/rank-sum";
import { tTest, tTestOptions } from "../classical/location/t";
import { gee, geeOptions } from "../clustered/gee/gee";
import { glm, glmOptions } from "../clustered/glm/glm";
import { jointRankOptions, jointRankRegression } from "../clustered/rank/joint/joint-rank-regression";
import { rankGeeOptions, rankGlmOptions } from "../clustered/rank/marginal/options";
import { rankGee } from "../clustered/rank/marginal/rank-gee";
import { rankGlm } from "../clustered/rank/marginal/rank-glm";
import { withinRankOptions, withinRankRegression } from "../clustered/rank/within/within-rank-regression";
import { singleIndexOptions } from "../clustered/single-index/options";
import { singleIndexGee } from "../clustered/single-index/single-index-gee";
import { rankDoubleGlmOptions } from "../highdim/selection/double-glm/prepare";
import { rankDoubleGlm } from "../highdim/selection/double-glm/rank-double-glm";
import { rankLassoOptions } from "../highdim/selection/lasso/options";
import { rankLasso } from "../highdim/selection/lasso/rank-lasso";
import { transnormalRegression, transnormalRegressionOptions } from "../highdim/transnormal/regression";
import { leastSquares, leastSquaresOptions } from "../linear/least-squares/least-squares";
import { localRegression, localRegressionOptions } from "../linear/local/local-regression";
import { polynomialDegree, polynomialDegreeOptions } from "../linear/polynomial-degree";
import { rankRegressionOptions } from "../linear/rank-regression/options";
import { rankRegression } from "../linear/rank-regression/rank-regression";
import {
  nonlinearLeastSquares,
  nonlinearLeastSquaresOptions,
} from "../nonlinear/least-squares/nonlinear-least-squares";
import { rankNonlinear } from "../nonlinear/rank/rank-nonlinear";
import { rankNonlinearOptions } from "../nonlinear/rank/types";
import { gmRegression } from "../robust/gm/gm-regression";
import { gmRegressionOptions } from "../robust/gm/types";
import { lts, ltsOptions } from "../robust/lts/lts";
import { rankAftOptions } from "../survival/aft/options";
import { rankAft } from "../survival/aft/rank-aft";
import { coxOptions, coxRegression } from "../survival/cox/cox-regression";
import { kaplanMeier, kaplanMeierOptions } from "../survival/curves/kaplan-meier";
import { dependentCensoringAft } from "../survival/dependent-censoring/dependent-censoring-aft";
import { dependentCensoringOptions } from "../survival/dependent-censoring/prepare";
import { logRankOptions, logRankTest } from "../survival/log-rank/log-rank-test";
import { semiCompetingOptions } from "../survival/semi-competing/prepare";
import { semiCompetingAft } from "../survival/semi-competing/semi-competing-aft";
import { tauTestOptions } from "../survival/tau/options";
import { tauTest } from "../survival/tau/tau-test";
import { varmaOrder, varmaOrderOptions } from "../timeseries/varma/order";
import { rankVarma, rankVarmaOptions } from "../timeseries/varma/rank-varma";
import { varma, varmaOptions } from "../timeseries/varma/varma";
import type { Command } from "./command";

export const COMMANDS: Readonly<Record<string, Command>> = {
  rankRegression: {
    run: rankRegression,
    options: rankRegressionOptions,
    about: "Linear regression by ranks",
    example: ["y ~ x + group", "--scores", "normal"],
  },
  leastSquares: {
    run: leastSquares,
    options: leastSquaresOptions,
    about: "Linear regression by least squares",
    example: ["y ~ x + group", "--variance", "hc3"],
  },
  polynomialDegree: {
    run: polynomialDegree,
    options: polynomialDegreeOptions,
    about: "The degree of a polynomial, by rank tests",
    example: ["y ~ x", "--max-degree", "3"],
  },
  localRegression: {
    run: localRegression,
    options: localRegressionOptions,
    about: "A smooth curve by local polynomials",
    example: ["y ~ x", "--robust"],
  },

  glm: {
    run: glm,
    options: glmOptions,
    about: "Generalised linear model",
    example: ["cured ~ x + arm", "--family", "binomial", "--exponentiate"],
  },
  gee: {
    run: gee,
    options: geeOptions,
    about: "Generalised estimating equations for clustered data",
    example: ["count ~ x + arm", "--cluster", "id", "--family", "poisson", "--correlation", "exchangeable"],
  },
  jointRankRegression: {
    run: jointRankRegression,
    options: jointRankOptions,
    about: "Rank regression with standard errors for clustered data",
    example: ["y ~ x + arm", "--cluster", "id"],
  },
  withinRankRegression: {
    run: withinRankRegression,
    options: withinRankOptions,
    about: "Rank regression that ranks each cluster on its own",
    example: ["y ~ x + z", "--cluster", "group"],
  },
  rankGlm: {
    run: rankGlm,
    options: rankGlmOptions,
    about: "Rank-based generalised linear model",
    example: ["time ~ x + arm", "--family", "gamma", "--link", "log"],
  },
  rankGee: {
    run: rankGee,
    options: rankGeeOptions,
    about: "Rank-based generalised estimating equations",
    example: ["y ~ x + arm", "--cluster", "id", "--time", "visit", "--correlation", "ar1"],
  },

  gmRegression: {
    run: gmRegression,
    options: gmRegressionOptions,
    about: "Regression that resists outliers and leverage (GM-estimate)",
    example: ["y ~ x + z", "--type", "schweppe"],
  },
  lts: { run: lts, options: ltsOptions, about: "Least trimmed squares", example: ["y ~ x + z", "--reweight"] },

  rankNonlinear: {
    run: rankNonlinear,
    options: rankNonlinearOptions,
    about: "Nonlinear regression by ranks",
    example: ["y ~ a * exp(b * x)", "--start", "a=5,b=0.1"],
  },
  nonlinearLeastSquares: {
    run: nonlinearLeastSquares,
    options: nonlinearLeastSquaresOptions,
    about: "Nonlinear regression by least squares",
    example: ["y ~ a * exp(b * x)", "--start", "a=5,b=0.1", "--variance", "hc3"],
  },

  kaplanMeier: {
    run: kaplanMeier,
    options: kaplanMeierOptions,
    about: "Survival curves",
    example: ["Surv(time, status) ~ arm", "--interval", "log-log"],
  },
  logRankTest: {
    run: logRankTest,
    options: logRankOptions,
    about: "Weighted log-rank test of survival in groups",
    example: ["Surv(time, status) ~ group", "--weights", "gehan"],
  },
  singleIndexGee: {
    run: singleIndexGee,
    options: singleIndexOptions,
    about: "Partially linear single-index model for longitudinal data",
    example: ["y ~ group", "--index", "x + z", "--cluster", "id", "--time", "visit"],
  },

  tauTest: {
    run: tauTest,
    options: tauTestOptions,
    about: "Kendall's tau between two survival curves",
    example: ["Surv(time, status) ~ arm", "--horizon", "3"],
  },
  coxRegression: {
    run: coxRegression,
    options: coxOptions,
    about: "Proportional hazards regression",
    example: ["Surv(time, status) ~ x + arm", "--exponentiate"],
  },
  rankAft: {
    run: rankAft,
    options: rankAftOptions,
    about: "Accelerated failure time model, by ranks",
    example: ["Surv(time, status) ~ x + arm", "--weights", "log-rank"],
  },

  semiCompetingAft: {
    run: semiCompetingAft,
    options: semiCompetingOptions,
    about: "Accelerated failure times for an event that death censors",
    example: ["Surv(time, status) ~ x + arm", "--terminal", "Surv(followUp, died)"],
  },
  dependentCensoringAft: {
    run: dependentCensoringAft,
    options: dependentCensoringOptions,
    about: "Lognormal model with dependent censoring and confounding",
    example: ["Surv(time, status) ~ x + intake", "--endogenous", "intake", "--instruments", "assigned"],
  },
  varma: {
    run: varma,
    options: varmaOptions,
    about: "Vector ARMA model, by Gaussian likelihood",
    example: ["cbind(y, z) ~ 1", "--order", "2,0"],
  },
  rankVarma: {
    run: rankVarma,
    options: rankVarmaOptions,
    about: "Vector ARMA model, by center-outward ranks",
    example: ["cbind(y, z) ~ 1", "--scores", "normal"],
  },
  varmaOrder: {
    run: varmaOrder,
    options: varmaOrderOptions,
    about: "Choice of the order of a vector ARMA model",
    example: ["cbind(y, z) ~ 1", "--max-order", "3,0"],
  },

  rankSumTest: {
    run: rankSumTest,
    options: rankSumOptions,
    about: "Wilcoxon-Mann-Whitney test of two groups",
    example: ["y ~ arm", "--alternative", "less"],
  },
  tTest: {
    run: tTest,
    options: tTestOptions,
    about: "t test of two groups",
    example: ["y ~ arm", "--variance", "pooled"],
  },
  flignerPolicelloTest: {
    run: flignerPolicelloTest,
    options: flignerPolicelloOptions,
    about: "Rank test of two groups whose spreads may differ",
    example: ["y ~ arm", "--no-continuity"],
  },
  hoggTest: {
    run: hoggTest,
    options: hoggOptions,
    about: "Hogg's adaptive rank test of two groups",
    example: ["y ~ arm"],
  },
  flignerKilleenTest: {
    run: flignerKilleenTest,
    options: flignerKilleenOptions,
    about: "Rank test of equal spread in groups",
    example: ["y ~ group", "--exponent", "1"],
  },
  kruskalWallisTest: {
    run: kruskalWallisTest,
    options: groupTestOptions,
    about: "Rank test of several groups",
    example: ["y ~ group"],
  },
  jonckheereTest: {
    run: jonckheereTest,
    options: jonckheereOptions,
    about: "Rank test of a trend over ordered groups",
    example: ["y ~ group", "--levels", "group=placebo,low,high"],
  },
  friedmanTest: {
    run: friedmanTest,
    options: groupTestOptions,
    about: "Rank test of treatments within blocks",
    example: ["y ~ visit | id"],
  },
  rankAnova: {
    run: rankAnova,
    options: rankAnovaOptions,
    about: "Rank-based analysis of variance",
    example: ["y ~ group * arm", "--type", "2"],
  },
  rankAncova: {
    run: rankAncova,
    options: rankAncovaOptions,
    about: "Rank-based analysis of covariance",
    example: ["y ~ group + x", "--slopes", "separate"],
  },
  dunnTest: {
    run: dunnTest,
    options: dunnOptions,
    about: "Dunn's comparisons of all pairs of groups",
    example: ["y ~ group", "--adjust", "holm"],
  },
  pairwiseRankSumTest: {
    run: pairwiseRankSumTest,
    options: pairwiseRankSumOptions,
    about: "Rank-sum tests of all pairs of groups",
    example: ["y ~ group", "--adjust", "holm"],
  },

  rankLasso: {
    run: rankLasso,
    options: rankLassoOptions,
    about: "Selection of terms by a penalised rank fit",
    example: ["y ~ x + z + intake + group", "--penalty", "scad"],
  },
  rankDoubleGlm: {
    run: rankDoubleGlm,
    options: rankDoubleGlmOptions,
    about: "Penalised rank fit of a mean and its dispersion",
    example: ["y ~ x + z", "--dispersion-model", "~ x", "--lambda", "0.01"],
  },
  transnormalRegression: {
    run: transnormalRegression,
    options: transnormalRegressionOptions,
    about: "Prediction of several responses through a Gaussian copula",
    example: ["cbind(y, rate) ~ x + z", "--structure", "none"],
  },
};
