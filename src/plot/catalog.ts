// Which pictures each kind of result has. The first that applies is its default.

import type { RankAnova } from "../anova/types";
import { deletionDiagnostics } from "../clustered/diagnostics/deletion";
import type { GlmFit } from "../clustered/glm/glm";
import type { TransnormalRegression } from "../highdim/transnormal/regression";
import type { RankRegressionFit } from "../linear/rank-regression/types";
import type { Result } from "../results/types";
import { type Charts, through } from "./chart";
import * as clustered from "./charts/clustered";
import * as curves from "./charts/curves";
import * as diagnostics from "./charts/diagnostics";
import * as distributions from "./charts/distributions";
import { fitChart } from "./charts/fit";
import * as intervals from "./charts/intervals";
import * as matrices from "./charts/matrices";
import * as multivariate from "./charts/multivariate";
import * as samples from "./charts/samples";
import * as series from "./charts/series";
import * as survival from "./charts/survival";

const regression = ({ besideLeastSquares = false } = {}) => ({
  fit: fitChart({ besideLeastSquares }),
  residuals: diagnostics.residualChart(),
  qq: diagnostics.qqChart(),
  leverage: diagnostics.leverageChart(),
  influence: diagnostics.influenceChart(),
  weights: diagnostics.weightChart(),
  coefficients: intervals.coefficientChart({ besideLeastSquares }),
});

const checks = () => ({
  residuals: diagnostics.residualChart(),
  qq: diagnostics.qqChart(),
  coefficients: intervals.coefficientChart(),
});

const robustRegression = () => regression({ besideLeastSquares: true });

/** For a table that holds its fit. */
const innerFit = (): Charts<{ readonly fit: RankRegressionFit }> =>
  Object.fromEntries(
    Object.entries(robustRegression()).map(([kind, chart]) => [
      kind,
      through<{ readonly fit: RankRegressionFit }, RankRegressionFit>(({ fit }) => fit, chart),
    ]),
  );

const analysisOfVariance = (): Charts<RankAnova> => ({ profile: samples.profileChart(), ...innerFit() });

const quasiLikelihood = (): Charts<GlmFit> => ({
  ...regression(),
  leverage: through((fit: GlmFit) => deletionDiagnostics(fit), diagnostics.deletionChart("leverage")),
  influence: through((fit: GlmFit) => deletionDiagnostics(fit), diagnostics.deletionChart("order")),
});

const penalized = () => ({
  path: curves.pathChart(),
  criterion: curves.penaltyChart(),
  coefficients: intervals.coefficientChart(),
});

const vectorSeries = () => ({
  forecast: series.forecastChart(),
  "impulse-response": series.fitResponseChart(),
  residuals: series.innovationChart(),
  qq: series.innovationQqChart(),
  coefficients: intervals.coefficientChart(),
});

const test = () => ({
  samples: samples.sampleChart(),
  estimates: intervals.estimateChart(),
  distribution: distributions.nullChart(),
});

const resample = () => ({ distribution: distributions.resampleChart(), coefficients: intervals.coefficientChart() });
const correlations = () => ({ matrix: matrices.correlationChart() });
const simulatedNull = () => ({ distribution: distributions.simulatedNullChart() });
const rankComparisons = (what: string) => ({
  estimates: intervals.rankComparisonChart(what),
  samples: samples.sampleChart(),
});

const CATALOG: Readonly<Record<string, (result: Result) => Charts<never>>> = {
  leastSquares: () => regression(),
  rankRegression: robustRegression,
  gmRegression: robustRegression,
  lts: robustRegression,
  localRegression: () => ({ fit: fitChart(), residuals: diagnostics.residualChart(), qq: diagnostics.qqChart() }),
  rankNonlinear: robustRegression,
  nonlinearLeastSquares: () => regression(),
  rankAutoregression: () => ({
    forecast: series.autoregressionChart(),
    ...checks(),
    leverage: diagnostics.leverageChart(),
  }),
  polynomialDegree: innerFit,
  compareFits: () => ({ influence: diagnostics.comparisonChart() }),
  mcd: () => ({ distances: multivariate.distanceChart() }),

  rankAnova: analysisOfVariance,
  rankAncova: analysisOfVariance,
  pairwiseComparisons: () => ({ estimates: intervals.contrastChart() }),
  dunnTest: () => rankComparisons("Difference in mean rank"),
  pairwiseRankSumTest: () => rankComparisons("Hodges-Lehmann shift"),
  correlationTest: () => ({ ...test(), samples: samples.pairChart() }),
  chiSquareTest: () => ({ residuals: matrices.cellResidualChart(), ...test() }),
  cellIntervals: () => ({ estimates: intervals.cellChart() }),
  sensitivityCurve: () => ({ curve: curves.sensitivityChart() }),

  glm: quasiLikelihood,
  gee: quasiLikelihood,
  jointRankRegression: robustRegression,
  withinRankRegression: () => regression(),
  rankGlm: () => regression(),
  rankGee: () => regression(),
  varianceComponents: () => ({ estimates: clustered.clusterEffectChart() }),
  singleIndexGee: () => ({ link: clustered.singleIndexChart(), ...checks(), criterion: clustered.bandwidthChart() }),
  linkFunction: () => ({ link: clustered.linkChart() }),
  varianceFunction: () => ({ curve: clustered.varianceChart() }),
  deletionDiagnostics: () => ({
    influence: diagnostics.deletionChart("order"),
    leverage: diagnostics.deletionChart("leverage"),
  }),
  geeEfficiency: () => ({ estimates: intervals.efficiencyChart() }),

  kaplanMeier: () => ({ survival: survival.curveChart("survival"), hazard: survival.curveChart("hazard") }),
  logRankTest: () => ({ survival: survival.comparedChart(), ...test() }),
  tauTest: () => ({ process: survival.tauChart(), survival: survival.comparedChart(), ...test() }),
  tauProcess: () => ({ process: survival.processChart() }),
  coxRegression: () => ({
    coefficients: intervals.coefficientChart({ ratio: "Hazard ratio" }),
    hazard: survival.baselineChart(),
    residuals: diagnostics.residualChart(),
    influence: survival.dfbetaChart(),
  }),
  proportionalHazardsTest: () => ({ estimates: intervals.pValueChart(), distribution: distributions.nullChart() }),
  rankAft: () => ({
    coefficients: intervals.coefficientChart(),
    residuals: survival.censoredResidualChart(),
    survival: survival.residualCurveChart(),
  }),
  scoreProcessTest: () => ({ process: survival.scoreProcessChart() }),
  dependentCensoringAft: () => ({
    coefficients: intervals.coefficientChart(),
    profile: curves.likelihoodChart(),
    residuals: survival.censoredResidualChart(),
  }),

  varma: vectorSeries,
  rankVarma: vectorSeries,
  varmaOrder: () => ({ criterion: curves.orderChart() }),
  impulseResponse: () => ({ "impulse-response": series.responseChart() }),
  simulateVarma: () => ({ series: series.simulationChart() }),
  centerOutwardRanks: () => ({ contours: multivariate.contourChart(), samples: multivariate.rankChart() }),
  mahalanobisRanks: () => ({ samples: multivariate.rankChart() }),

  rankLasso: () => ({ ...penalized(), ...checks(), fit: fitChart() }),
  rankDoubleGlm: () => ({ ...penalized(), ...checks() }),
  rankCorrelationMatrix: correlations,
  nearestCorrelation: correlations,
  transnormalCorrelation: () => ({ ...correlations(), criterion: curves.correlationTuningChart() }),
  transnormalRegression: () => ({
    coefficients: matrices.slopeChart(),
    matrix: through(({ correlationFit }: TransnormalRegression) => correlationFit, matrices.correlationChart()),
  }),

  bootstrap: (result) =>
    "terms" in result
      ? resample()
      : { distribution: distributions.sampleBootstrapChart(), estimates: intervals.estimateChart() },
  jackknife: resample,
  bootstrapTest: simulatedNull,
  bootstrapDropTest: simulatedNull,
  estimatingFunctionInterval: () => ({ curve: curves.pivotChart(), estimates: intervals.estimateChart() }),
  // A Fieller set, where it is an interval.
  bounded: () => ({ estimates: intervals.estimateChart() }),
};

/** A kind without an entry has the pictures of any test, or of any estimates with a covariance. */
export function chartsOf(result: Result): Charts<never> {
  // A test that is part of a fit has the fit's kind.
  const isPart = "pValue" in result && !result.kind.endsWith("Test");
  if (Object.hasOwn(CATALOG, result.kind) && !isPart) return CATALOG[result.kind](result);
  if ("pValue" in result) return test();
  return "table" in result ? { coefficients: intervals.coefficientChart() } : {};
}
