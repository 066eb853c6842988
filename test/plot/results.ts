import * as m from "../../src/index";
import { trial } from "../support/trial";

const rows = trial();
const few = rows.slice(0, 60);
const [x, y, z] = ["x", "y", "z"].map((name) => few.map((row) => row[name]));
const pairs = rows.map((row) => [row.y, row.z]);
const line = () => m.rankRegression("y ~ x + z", few);
const singleIndex = () =>
  m.singleIndexGee("y ~ 1", rows, { index: "x + z", cluster: "id", time: "visit", bandwidth: 1 });
const resampling = { replicates: 200, workers: 0 };
const table = [
  [12, 5, 9],
  [3, 14, 8],
];

/** Results that the examples of the command line do not make. */
export const RESULTS = {
  "one predictor": () => m.rankRegression("rate ~ log(x)", few),
  "a factor alone": () => m.leastSquares("y ~ factor(visit)", few),
  "three predictors": () => m.rankRegression("y ~ x + z + group", few, { weights: "hbr" }),
  "no predictor": () => m.rankRegression("y ~ 1", few),
  "ready arrays": () => m.rankRegression({ x: few.map((row) => [row.x, row.z]), y }),
  "a curve under a link": () => m.glm("count ~ x", rows, { family: "poisson" }),
  "one survival curve": () => m.kaplanMeier("Surv(time, status) ~ 1", few),
  "a tau process": () => m.tauTest("Surv(time, status) ~ arm", few).process,
  "a test within a fit": () => m.coxRegression("Surv(time, status) ~ x", rows).tests.score,
  proportionalHazardsTest: () => m.proportionalHazardsTest(m.coxRegression("Surv(time, status) ~ x + z", rows)),
  compareFits: () => m.compareFits(line(), m.leastSquares("y ~ x + z", few)),
  pairwiseComparisons: () => m.pairwiseComparisons(m.rankAnova("y ~ group", rows)),
  deletionDiagnostics: () => m.deletionDiagnostics(m.glm("cured ~ x", few, { family: "binomial" })),
  waldTest: () => m.waldTest(line(), ["z"]),
  dropTest: () => m.dropTest(line(), ["z"]),
  signTest: () => m.signTest(z),
  signedRankTest: () => m.signedRankTest(x, z, { alternative: "greater" }),
  correlationTest: () => m.correlationTest(x, y),
  binomialTest: () => m.binomialTest(7, 20),
  chiSquareTest: () => m.chiSquareTest(table),
  fisherExactTest: () => m.fisherExactTest(table.map((row) => row.slice(0, 2))),
  cellIntervals: () => m.cellIntervals(table[0]),
  sensitivityCurve: () => m.sensitivityCurve(z, "hodges-lehmann", { at: [-4, -2, -1, 0, 1, 2, 4] }),
  mcd: () => m.mcd(pairs),
  centerOutwardRanks: () => m.centerOutwardRanks(pairs),
  mahalanobisRanks: () => m.mahalanobisRanks(pairs),
  impulseResponse: () => m.impulseResponse(m.varma("cbind(y, z) ~ 1", rows, { order: [1, 0] })),
  simulateVarma: () => m.simulateVarma({ ar: [[[0.8]]] }, { n: 100 }),
  rankCorrelationMatrix: () => m.rankCorrelationMatrix({ x, y, z }),
  transnormalCorrelation: () => m.transnormalCorrelation({ x, y, z }, { structure: "banded" }),
  nearestCorrelation: () =>
    m.nearestCorrelation([
      [1, 0.9, -0.9],
      [0.9, 1, 0.9],
      [-0.9, 0.9, 1],
    ]),
  bootstrap: () => m.bootstrap(line(), resampling),
  "the bootstrap of a sample": () => m.bootstrap(y, "median", { replicates: 200 }),
  jackknife: () => m.jackknife(line(), { workers: 0 }),
  bootstrapDropTest: () => m.bootstrapDropTest(line(), ["z"], resampling),
  deltaMethod: () => m.deltaMethod(line(), ([, a, b]) => a / b),
  estimatingFunctionInterval: () => m.estimatingFunctionInterval(m.leastSquares("y ~ x", few), "x"),
  rankAutoregression: () => m.rankAutoregression(y, { order: 2 }),
  "a curve given as a function": () =>
    m.rankNonlinear({ x, y }, { model: ([dose], [a, b]) => a * dose ** b, start: [8, 0.5] }),
  varianceComponents: () => m.varianceComponents(m.jointRankRegression("y ~ x", rows, { cluster: "id" })),
  linkFunction: () => m.linkFunction(singleIndex()),
  varianceFunction: () => m.varianceFunction(singleIndex()),
  scoreProcessTest: () =>
    m.scoreProcessTest(m.semiCompetingAft("Surv(time, status) ~ x", few, { terminal: "Surv(followUp, died)" }), {
      replicates: 20,
      paths: 10,
    }),
  "a restored fit": () => m.restoreFit(JSON.stringify(line())),
};
