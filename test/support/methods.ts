// Every public function, with a call on the columns of `trial`. The suites that hold for all methods read this table.
import * as midrank from "../../src/index";

const column = (rows, name) => rows.map((row) => row[name]);
const columns = (rows, ...names) => rows.map((row) => names.map((name) => row[name]));
const inArm = (rows, arm, name = "y") =>
  column(
    rows.filter((row) => row.arm === arm),
    name,
  );
const count = (rows, arm, cured) => inArm(rows, arm, "cured").filter((value) => value === cured).length;
const crossed = (rows) => ["control", "treated"].map((arm) => [count(rows, arm, 0), count(rows, arm, 1)]);

const ofRows = (...names) => ({ reads: names, args: (rows) => [columns(rows, ...names)] });
const ofSamples = (...names) => ({ reads: names, args: (rows) => names.map((name) => column(rows, name)) });
const ofConstants = (...args) => ({ reads: [], args: () => structuredClone(args) });
const ofCounts = (args) => ({ reads: [], args });
/** A call on the result of another. */
const on = (first, ...rest) => ({ first, args: (data) => [run(first, data), ...rest] });

const LINEAR = { name: "rankRegression", formula: "y ~ x + z" };
const SQUARES = { name: "leastSquares", formula: "y ~ x + arm" };
const GEE = { name: "gee", formula: "y ~ x", options: { cluster: "id", correlation: "exchangeable" } };
const COX = { name: "coxRegression", formula: "Surv(time, status) ~ x + z" };
const AFT = { name: "rankAft", formula: "Surv(time, status) ~ x + z" };
const VARMA = {
  name: "varma",
  inTimeOrder: true,
  formula: "cbind(y, z) ~ 1",
  options: { time: "day" },
  except: { missing: "a series has no gaps" },
};
const ANOVA = { name: "rankAnova", formula: "y ~ group * arm" };

const WITHIN = { name: "withinRankRegression", formula: "y ~ x", options: { cluster: "group" } };
const JOINT = { name: "jointRankRegression", formula: "y ~ x + z", options: { cluster: "id" } };
const RANK_GEE = { ...GEE, name: "rankGee" };
const GAMMA = { name: "rankGlm", formula: "time ~ x", options: { family: "gamma", link: "log" } };
const INDEX = {
  name: "singleIndexGee",
  formula: "y ~ arm",
  options: {
    index: "x + z",
    cluster: "id",
    time: "visit",
    bandwidth: 2,
    varianceBandwidth: 3,
    correlation: "exchangeable",
  },
  except: { units: "a given bandwidth is in the units of the index" },
};
const CURVE = {
  formula: "y ~ a * exp(b * x)",
  options: { start: { a: 5, b: 0.1 } },
  except: { units: "the start is in the units of the data" },
};
const SEMI = {
  name: "semiCompetingAft",
  formula: "Surv(time, status) ~ arm",
  options: { terminal: "Surv(followUp, died)" },
};

/** Separate rankings need five rows in a cluster, so each visit gives two. */
const doubled = (rows) =>
  rows.flatMap(({ id, x, y, z, time }) => [
    { id, x, y },
    { id, x: z, y: time },
  ]);

const DRAWS = { order: "seeded draws pick rows by position" };
const FEW = { replicates: 20, workers: 0 };

/**
 * `name`, `formula` and `options` make the call; `args(rows)` replaces the formula and data, and `reads` then lists its
 * columns. `except` names the properties that the mathematics does not give a method, each with the reason. `gist`
 * picks what no change of units alters, where that is not a p-value. A fit with `resampling` is tried under every
 * scheme: test/resampling/every-fit.test.ts explains the entry.
 */
export const METHODS = [
  { ...SQUARES, resampling: {} },
  { ...LINEAR, resampling: {} },
  { ...LINEAR, options: { scores: "normal" }, resampling: {} },
  { ...LINEAR, options: { weights: "hbr" }, resampling: { holds: "distances" } },
  { ...LINEAR, options: { weights: "gr" } },
  { ...LINEAR, formula: "y ~ x", options: { weights: "theil" } },
  { ...LINEAR, formula: "y ~ x + group" },
  ...[SQUARES, LINEAR, GEE, COX, AFT].map((method) => ({
    ...method,
    options: { ...method.options, caseWeights: "visit" },
  })),
  { name: "polynomialDegree", formula: "y ~ x", options: { maxDegree: 3 } },
  { name: "localRegression", formula: "y ~ x", options: { robust: true }, gist: ({ fitted }) => standardized(fitted) },
  { name: "dropTest", ...on(LINEAR, ["z"]) },
  { name: "alignedRankTest", ...on(LINEAR, ["z"]) },
  { name: "waldTest", ...on(SQUARES, ["x"]) },
  { name: "rankScale", ...ofSamples("y"), gist: ({ tau, tauS }) => tau / tauS },
  ANOVA,
  { name: "rankAncova", formula: "y ~ group + x" },
  { name: "pairwiseComparisons", ...on(ANOVA, "group") },

  { name: "gmRegression", formula: "y ~ x + z", options: { steps: Infinity }, resampling: { holds: "distances" } },
  { name: "lts", formula: "y ~ x", resampling: { holds: "the random starts" } },
  { name: "mcd", ...ofRows("x", "z"), gist: ({ distances }) => distances },
  {
    name: "compareFits",
    first: LINEAR,
    args: (data) => [run(LINEAR, data), run({ ...LINEAR, options: { weights: "hbr" } }, data)],
    gist: ({ totalDifference }) => totalDifference,
  },
  { name: "gmEfficiency", ...ofConstants(2) },

  { name: "glm", formula: "count ~ x", options: { family: "poisson" }, resampling: {} },
  { name: "glm", formula: "cured ~ x + arm", options: { family: "binomial" } },
  { ...GEE, resampling: { clustered: true } },
  { ...GEE, options: { cluster: "id", resistant: "mallows" }, resampling: { clustered: true, holds: "tuning" } },
  { ...GEE, formula: "count ~ x", options: { cluster: "id", time: "visit", family: "poisson", correlation: "ar1" } },
  { name: "qic", ...on(GEE), gist: ({ cic }) => cic },
  { name: "deletionDiagnostics", ...on(GEE), gist: ({ rows }) => column(rows, "cooksDistance") },
  {
    name: "geeEfficiency",
    ...on(GEE),
    options: { resistant: "mallows" },
    gist: ({ efficiencies }) => efficiencies.slice(1),
  },

  { ...JOINT, resampling: { clustered: true } },
  { name: "varianceComponents", ...on(JOINT), gist: ({ correlation }) => correlation },
  WITHIN,
  {
    name: WITHIN.name,
    reads: [],
    args: (rows) => ["y ~ x", doubled(rows)],
    options: { cluster: "id" },
    resampling: { clustered: true },
    except: { order: "it has two rows for each of the data's" },
  },
  { name: "clusterInteractionTest", ...on(WITHIN) },
  { ...GAMMA, resampling: {} },
  { name: "linkTest", ...on(GAMMA), except: { units: "the square of a log mean is not equivariant" } },
  { ...RANK_GEE, resampling: { clustered: true } },
  { ...RANK_GEE, options: { cluster: "id", weights: "gr" }, resampling: { clustered: true, holds: "weights" } },
  { ...INDEX, resampling: { clustered: true } },
  {
    name: INDEX.name,
    formula: "y ~ arm",
    options: { index: "x + z", cluster: "id" },
    gist: (fit) => fit.table().find(({ term }) => term === "armtreated").pValue,
  },
  { name: "linkFunction", ...on(INDEX) },
  { name: "varianceFunction", ...on(INDEX) },

  { name: "nonlinearLeastSquares", ...CURVE, resampling: {} },
  { name: "rankNonlinear", ...CURVE, resampling: {} },
  {
    name: "rankNonlinear",
    ...CURVE,
    options: { ...CURVE.options, weights: "hbr", initial: "start" },
    resampling: { holds: "distances" },
  },
  {
    name: "rankAutoregression",
    ...ofSamples("y"),
    options: { order: 2 },
    except: { order: "it is the order in time", missing: "a series has no gaps" },
  },

  {
    name: "kaplanMeier",
    inTimeOrder: true,
    formula: "Surv(time, status) ~ arm",
    gist: ({ rows }) => column(rows, "survival"),
  },
  { name: "logRankTest", formula: "Surv(time, status) ~ group" },
  { name: "tauTest", formula: "Surv(time, status) ~ arm" },
  { ...COX, resampling: {} },
  { ...COX, options: { strata: "arm", cluster: "id" } },
  { name: "proportionalHazardsTest", ...on(COX) },
  { ...AFT, resampling: {} },
  { ...AFT, options: { weights: "log-rank" } },
  { ...AFT, options: { smoothing: "iterated", cluster: "id" } },
  { name: "scoreTest", ...on(AFT, ["z"]) },
  {
    name: "dependentCensoringAft",
    formula: "Surv(time, status) ~ intake",
    options: { endogenous: "intake", instruments: "assigned" },
    resampling: {},
  },
  { ...SEMI, resampling: {} },
  { name: "perturbationRefit", ...on(SEMI), options: FEW },
  { name: "scoreProcessTest", ...on(SEMI), options: FEW },

  VARMA,
  { ...VARMA, name: "rankVarma", options: { time: "day", standardize: "scale" } },
  {
    ...VARMA,
    name: "varmaOrder",
    options: { time: "day", maxOrder: [2, 0] },
    gist: ({ rows }) => column(rows, "aic").map((aic) => aic - rows[0].aic),
  },
  { name: "portmanteauTest", ...on(VARMA) },
  { name: "impulseResponse", ...on(VARMA), options: { horizon: 2 }, gist: ({ rows }) => rows.at(-1).estimate },
  { name: "simulateVarma", ...on(VARMA), gist: ({ series }) => standardized(column(series, 0)) },
  { name: "centerOutwardRanks", ...ofRows("x", "z"), options: { standardize: "scale" }, gist: ({ ranks }) => ranks },
  { name: "mahalanobisRanks", ...ofRows("x", "z"), gist: ({ ranks }) => ranks },

  { name: "rankLasso", formula: "y ~ x + z", options: { lambda: 0.05 }, resampling: { holds: "the standardisation" } },
  {
    name: "rankLasso",
    formula: "y ~ x + z",
    options: { lambda: 0.05, scores: "normal" },
    resampling: { holds: "the standardisation" },
  },
  { name: "rankLasso", formula: "y ~ x + z + intake", options: { pathLength: 8 } },
  { name: "rankDoubleGlm", formula: "y ~ x", options: { lambda: 0 }, resampling: { holds: "the standardisation" } },
  { name: "rankCorrelationMatrix", ...ofRows("x", "y", "z"), gist: ({ correlation }) => correlation },
  {
    name: "transnormalCorrelation",
    ...ofRows("x", "y", "z"),
    options: { lambda: 0.1 },
    gist: ({ correlation }) => correlation,
  },
  {
    name: "transnormalRegression",
    formula: "cbind(y, rate) ~ x + z",
    options: { structure: "none" },
    gist: ({ coefficients }) => coefficients,
  },
  {
    name: "nearestCorrelation",
    reads: [],
    args: (rows) => [rows.slice(0, 3).map((a, i, top) => top.map((b, j) => (i === j ? 1 : a.z + b.z)))],
    except: { order: "its input is a matrix" },
  },

  { name: "signTest", ...ofSamples("y", "x"), except: { units: "it compares the two columns" } },
  { name: "signedRankTest", ...ofSamples("z"), except: { shift: "it tests the location" } },
  { name: "hodgesLehmann", ...ofSamples("y"), except: { units: "it is in the units of the sample" } },
  { name: "rank", ...ofSamples("y"), gist: (ranks) => ranks, except: { missing: "it gives a rank for each value" } },
  { name: "tTest", formula: "y ~ arm" },
  { name: "rankSumTest", formula: "y ~ arm" },
  {
    name: "rankSumTest",
    reads: ["y"],
    args: (rows) => [inArm(rows, "control"), inArm(rows, "treated")],
    options: { scores: "normal" },
  },
  { name: "flignerPolicelloTest", formula: "y ~ arm" },
  { name: "hoggTest", formula: "y ~ arm" },
  { name: "flignerKilleenTest", formula: "y ~ arm" },
  { name: "flignerKilleenTest", formula: "y ~ group" },
  { name: "kruskalWallisTest", formula: "y ~ group" },
  { name: "jonckheereTest", formula: "y ~ group" },
  { name: "friedmanTest", formula: "y ~ visit | id", except: { missing: "a gap drops its whole block" } },
  { name: "dunnTest", formula: "y ~ group" },
  { name: "pairwiseRankSumTest", formula: "y ~ group" },
  ...["pearson", "spearman", "kendall"].map((method) => ({
    name: "correlationTest",
    ...ofSamples("z", "y"),
    options: { method },
  })),
  {
    name: "sensitivityCurve",
    reads: ["y"],
    args: (rows) => [column(rows, "y"), "hodges-lehmann"],
    except: { units: "it is in the units of the sample" },
  },
  { name: "binomialTest", ...ofCounts((rows) => [count(rows, "treated", 1), inArm(rows, "treated").length]) },
  {
    name: "proportionTest",
    ...ofCounts((rows) => [crossed(rows).map(([, b]) => b), crossed(rows).map(([a, b]) => a + b)]),
  },
  ...["chiSquareTest", "fisherExactTest", "mcNemarTest", "cellIntervals"].map((name) => ({
    name,
    ...ofCounts((rows) => [crossed(rows)]),
  })),
  { name: "adjustPValues", ...ofConstants([0.01, 0.2, 0.04]) },
  { name: "scoreEfficiency", ...ofConstants("wilcoxon") },
  { name: "rankScores", ...ofConstants("normal", 9) },
  { name: "bentScores", ...ofConstants([0.75], [-2, 1, 1]) },
  { name: "logFScores", ...ofConstants(1, 2) },
  { name: "skewNormalScores", ...ofConstants(2) },

  { name: "bootstrap", ...on(LINEAR), options: FEW, except: DRAWS },
  {
    name: "bootstrap",
    reads: ["y"],
    args: (rows) => [column(rows, "y"), "median"],
    options: FEW,
    except: { ...DRAWS, units: "it is in the units of the sample" },
  },
  { name: "jackknife", ...on(SQUARES), options: { workers: 0 } },
  { name: "bootstrapTest", ...ofSamples("z"), options: FEW, except: { ...DRAWS, shift: "it tests the location" } },
  { name: "bootstrapDropTest", ...on(LINEAR, ["z"]), options: FEW, except: DRAWS },
  {
    name: "estimatingFunctionInterval",
    ...on(SQUARES, "x"),
    options: { ...FEW, replicates: 50 },
    except: DRAWS,
    gist: ({ interval: [lower, upper] }) => lower / upper,
  },
  { name: "deltaMethod", ...on(LINEAR, ([, x, z]) => ({ ratio: x / z })) },
  {
    name: "fiellerInterval",
    ...on(LINEAR, [0, 1, 0], [0, 0, 1]),
    gist: ({ interval: [lower, upper] }) => lower / upper,
  },
  { name: "restoreFit", first: LINEAR, args: (data) => [JSON.stringify(run(LINEAR, data))] },
  {
    name: "mergeResamples",
    first: SQUARES,
    args: async (data) => [
      await Promise.all(
        [
          [0, 8],
          [8, 20],
        ].map((range) => midrank.bootstrap(run(SQUARES, data), { ...FEW, range })),
      ),
    ],
    except: DRAWS,
  },
].map((method) => ({
  ...method,
  label: [method.name, method.formula, JSON.stringify(method.options)].filter(Boolean).join(" "),
}));

function standardized(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return Array.from(values, (value) => (value - least) / (most - least));
}

/** The arguments before the options. */
export const argumentsOf = ({ args, formula }, data) => args?.(data) ?? [formula, data];

export function run(method, data, options = method.options) {
  const call = (args) => Reflect.get(midrank, method.name)(...args, ...(options ? [options] : []));
  const args = argumentsOf(method, data);
  return args instanceof Promise ? args.then(call) : call(args);
}
