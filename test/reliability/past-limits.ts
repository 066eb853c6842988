import * as midrank from "../../src/index";
import { random, times } from "../support/random";
import { trial } from "../support/trial";

const { normal } = random(1);
const rows = trial();
const sample = (n) => Float64Array.from({ length: n }, normal);
const named = (p, make) => Object.fromEntries(times(p, (j) => [`v${j}`, make()]));
const wide = (n, p) => ({ y: sample(n).map(Math.exp), ...named(p, () => sample(n)) });
const grouped = (count) => ({ y: sample(2 * count).map(Math.exp), group: times(2 * count, (i) => i % count) });
const fit = () => midrank.leastSquares("y ~ x", rows);
const exact = { exact: true };
/** These stand for data that would not fit in memory. */
const vast = () => new Array(2 ** 32 - 1);
const vastMatrix = { rows: 1e6, columns: 1e4, get: () => 1 };

/** Calls past the limits of docs/limits.md, with their codes where that is not "limit-exceeded". */
export const PAST_LIMITS = [
  ["rows", () => midrank.rankRegression("y ~ x", { x: vast(), y: vast() })],
  ["values of a sample", () => midrank.rankSumTest(vast(), vast())],
  ["data beyond wasm32", () => midrank.rankRegression({ x: vastMatrix, y: [1] })],
  ["a matrix as an argument", () => midrank.nearestCorrelation(vastMatrix)],
  ["a matrix as an option", () => midrank.rankRegression("y ~ x", rows, { errorCovariance: vastMatrix })],
  ["an empty array as an option", () => midrank.glm("y ~ x", rows, { start: vast() }), "invalid-option"],
  ["an empty array as a hypothesis", () => midrank.waldTest(fit(), vast()), "invalid-argument"],
  ["an empty array of parts", () => midrank.mergeResamples(vast()), "invalid-argument"],
  ["nesting", () => midrank.rankRegression(`y ~ ${"(".repeat(1e5)}x${")".repeat(1e5)}`, rows)],
  ["nesting of an expression", () => midrank.rankNonlinear(`y ~ a${"^x".repeat(1e5)}`, rows, { start: { a: 1 } })],
  ["length of a formula", () => midrank.rankRegression(`y ~ x${" + x".repeat(3e5)}`, rows)],
  ["terms", () => midrank.rankRegression("y ~ (.)^40", wide(10, 40))],
  [
    "an identifier as a factor",
    () => midrank.rankRegression("y ~ id", { y: sample(1e5), id: times(1e5, (i) => `s${i}`) }),
  ],
  ["a count", () => midrank.chiSquareTest([1e11, 1])],
  ["groups compared", () => midrank.dunnTest("y ~ group", grouped(501))],
  [
    "the exact Kruskal-Wallis law",
    () =>
      midrank.kruskalWallisTest(
        times(3, () => sample(30)),
        exact,
      ),
  ],
  [
    "the exact Friedman law",
    () =>
      midrank.friedmanTest(
        times(60, () => sample(4)),
        exact,
      ),
  ],
  ["the exact rank-sum law", () => midrank.rankSumTest(sample(1e4), sample(1e4), exact)],
  ["columns of a subset search", () => midrank.mcd(wide(500, 201))],
  ["weights that take n² time", () => midrank.rankRegression("y ~ .", wide(200_001, 2), { weights: "theil" })],
  ["parameters", () => midrank.rankNonlinear("y ~ v0 * x", rows, { start: named(501, () => 1) })],
  [
    "occasions",
    () =>
      midrank.gee(
        "y ~ 1",
        { y: sample(303), id: times(303, (i) => i % 3) },
        { cluster: "id", correlation: "unstructured" },
      ),
  ],
  [
    "columns of an index",
    () => midrank.singleIndexGee("y ~ 1", wide(200, 51), { index: ".", cluster: times(200, (i) => i >> 1) }),
  ],
  ["log-rank groups", () => midrank.logRankTest("Surv(y) ~ group", grouped(1001))],
  ["Cox slopes", () => midrank.coxRegression("Surv(y) ~ .", wide(20, 2001))],
  ["slopes of rankAft", () => midrank.rankAft("Surv(y) ~ .", wide(400, 301))],
  ["columns ranked", () => midrank.centerOutwardRanks(wide(500, 101))],
  ["VARMA coefficients", () => midrank.varma({ y: times(2000, () => sample(40)) })],
  ["simulated values", () => midrank.simulateVarma({ ar: [[[0.5]]] }, { n: 1e12 })],
  ["transnormal variables", () => midrank.rankCorrelationMatrix(wide(10, 5001))],
  ["replicates", () => midrank.bootstrap(fit(), { replicates: 1e12 }), "invalid-option"],
  ["workers", () => midrank.bootstrap(fit(), { workers: 1e6 }), "invalid-option"],
  ["units", () => midrank.rankRegression("y ~ I(x * 1e200)", rows), "invalid-data"],
  ["units of a slope", () => midrank.rankRegression("I(y * 1e-100) ~ I(x * 1e100)", rows), "invalid-data"],
];
