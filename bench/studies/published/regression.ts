import {
  bootstrapDropTest,
  deltaMethod,
  dropTest,
  fiellerInterval,
  type GmOptions,
  gmRegression,
  type JackknifeOptions,
  jackknife,
  leastSquares,
  rankRegression,
  signedRankTest,
  skewNormalScores,
  tTest,
  waldTest,
} from "midrank";
import { column, type Draws } from "../../harness/draws";
import { covariates, MODEL, NULL_TERMS } from "../designs/data";
import { bernoulli } from "../designs/variates";
import { covers, estimateOf, intervalCovers, isWithin, rejects } from "../designs/verdicts";
import type { Entry } from "../harness/entry";
import { deviation, mean, ratio } from "../harness/figures";
import { reproduction } from "../harness/reproduction";

const power = (shift: number, signedRank: string, t: string): Entry =>
  reproduction({
    source: "Kloke and McKean (2015), Example 2.3.2",
    design: `n = 30, t2 errors, shift ${shift}`,
    samples: 2000,
    publishedSamples: 10_000,
    trial(draws) {
      const x = column(30, () => shift + draws.t(2));
      return { signedRank: rejects(signedRankTest(x)), t: rejects(tTest(x)) };
    },
    figures: { "signed-rank test rejects": [mean("signedRank"), signedRank], "t test rejects": [mean("t"), t] },
  });

const SHAPE = 5;
const matchingScores = skewNormalScores(SHAPE);

const skewNormal = reproduction({
  source: "Kloke and McKean (2015), Table 7.4",
  design: "n = 100, skew-normal errors",
  samples: 2000,
  publishedSamples: 10_000,
  trial(draws, watch) {
    const y = column(100, () => (SHAPE * Math.abs(draws.normal()) + draws.normal()) / Math.hypot(1, SHAPE));
    const data = { y, x: column(100, draws.normal), group: column(100, (i) => Number(i >= 45)) };
    const wilcoxon = watch(rankRegression("y ~ x + group", data));
    const matched = watch(rankRegression("y ~ x + group", data, { scores: matchingScores }));
    return {
      wilcoxon: estimateOf(wilcoxon, "x") ** 2,
      matched: estimateOf(matched, "x") ** 2,
      wilcoxonCovers: covers(wilcoxon, "x", 0),
      matchedCovers: covers(matched, "x", 0),
    };
  },
  figures: {
    "efficiency of skew-normal scores over Wilcoxon's (1.14 / 0.78)": [ratio("wilcoxon", "matched"), "1.46"],
    "coverage, skew-normal scores": [mean("matchedCovers"), "0.96"],
    "coverage, Wilcoxon scores": [mean("wilcoxonCovers"), "0.95"],
  },
});

const dropTestLevels = reproduction({
  source: "Terpstra and McKean (2005), Table 2",
  design: "n = 30, two of three slopes tested, 100 replicates",
  samples: 500,
  publishedSamples: 1000,
  async trial(draws, watch) {
    const fit = watch(rankRegression(MODEL, { ...covariates(draws, 30), y: column(30, draws.normal) }));
    const test = dropTest(fit, NULL_TERMS);
    const resampled = await bootstrapDropTest(fit, NULL_TERMS, { replicates: 100, seed: draws.integer(2 ** 31) });
    return { five: rejects(test), ten: rejects(test, 0.1), bootstrap: rejects(resampled) };
  },
  figures: {
    "drop test rejects at 5%": [mean("five"), "0.051"],
    "at 10%": [mean("ten"), "0.099"],
    "its bootstrap at 5%": [mean("bootstrap"), "0.067"],
  },
});

const weightedEfficiency = (
  design: string,
  rows: (draws: Draws) => Record<"x" | "y", Float64Array>,
  [wilcoxon, gr, hbr]: readonly string[],
): Entry =>
  reproduction({
    source: "Chang, McKean, Naranjo and Sheather (1999), Table 8.3",
    design: `n = 30, ${design}`,
    samples: 1000,
    publishedSamples: 1000,
    trial(draws, watch) {
      const data = rows(draws);
      const fits = {
        leastSquares: leastSquares("y ~ x", data),
        wilcoxon: rankRegression("y ~ x", data),
        gr: rankRegression("y ~ x", data, { weights: "gr", distances: "mve" }),
        hbr: rankRegression("y ~ x", data, { weights: "hbr", distances: "mve", initial: "lms" }),
      };
      return Object.fromEntries(Object.entries(fits).map(([name, fit]) => [name, estimateOf(watch(fit), "x") ** 2]));
    },
    figures: {
      "efficiency over least squares, Wilcoxon": [ratio("leastSquares", "wilcoxon"), wilcoxon],
      GR: [ratio("leastSquares", "gr"), gr],
      HBR: [ratio("leastSquares", "hbr"), hbr],
    },
  });

const corruptedGm = reproduction({
  source: "Du and Wiens (2000), Tables 3 and 4",
  design: "n = 30, three corrupted rows",
  samples: 500,
  publishedSamples: 5000,
  trial(draws, watch) {
    const [a, b] = [column(30, () => 2 * draws.normal()), column(30, () => 2 * draws.normal())];
    const y = a.map((value, i) => 2 - 2 * value + b[i] + draws.normal());
    const plus = (values: Float64Array, ...changes: number[]) => values.map((value, i) => value + (changes[i] ?? 0));
    const data = { a: plus(a, 10, 10), b: plus(b, 10, -10), y: plus(y, -5, -30, 5) };
    const [plain, mallows, schweppe] = ([{ weights: "none" }, {}, { type: "schweppe" }] satisfies GmOptions[]).map(
      (options) => watch(gmRegression("y ~ a + b", data, options)),
    );
    // The target is the mean response at a = b = 2, which is 0.
    const isCovered = (fit: typeof plain): boolean => !rejects(waldTest(fit, [[1, 2, 2]]));
    const [level, first, second] = mallows.coefficients;
    return {
      ...{ plain: isCovered(plain), mallows: isCovered(mallows), schweppe: isCovered(schweppe) },
      target: level + 2 * first + 2 * second,
    };
  },
  figures: {
    "coverage, M-estimate": [mean("plain"), "0.521"],
    "coverage, Mallows with smooth weights": [mean("mallows"), "0.916"],
    "coverage, Schweppe with smooth weights": [mean("schweppe"), "0.904"],
    "SD of the Mallows estimate": [deviation("target"), "0.421"],
  },
});

const peakOfQuadratic = reproduction({
  source: "Wu (1986), Table 3",
  design: "peak of a quadratic, curvature -0.25, unequal variances",
  samples: 1000,
  publishedSamples: 3000,
  async trial(draws, watch) {
    const x = [1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10];
    const y = x.map((value) => 4 * value - 0.25 * value ** 2 + Math.sqrt(value / 2) * draws.normal());
    const fit = watch(leastSquares("y ~ x + square", { x, y, square: x.map((value) => value ** 2) }));
    const [peak, statistic] = [8, (b: readonly number[]): number => -b[1] / (2 * b[2])];
    const byJackknife = async (options: JackknifeOptions): Promise<boolean> =>
      isWithin((await jackknife(fit, { ...options, statistic })).table()[0], peak);
    const fieller = fiellerInterval(fit, [0, -1, 0], [0, 0, 2]);
    return {
      fieller: fieller.kind === "unbounded" || intervalCovers(fieller, peak) === (fieller.kind === "bounded"),
      delta: isWithin(deltaMethod(fit, statistic).table()[0], peak),
      one: await byJackknife({ scaling: "internal" }),
      four: await byJackknife({ scaling: "internal", delete: 4 }),
    };
  },
  figures: {
    "coverage, Fieller": [mean("fieller"), "0.858"],
    "delta method": [mean("delta"), "0.865"],
    "weighted jackknife, deleting 1": [mean("one"), "0.887"],
    "deleting 4": [mean("four"), "0.946"],
  },
});

export default [
  power(0, "0.0503", "0.0307"),
  power(0.5, "0.4647", "0.2919"),
  skewNormal,
  dropTestLevels,
  weightedEfficiency(
    "uniform x, normal errors",
    (draws) => ({ x: column(30, draws.uniform), y: column(30, draws.normal) }),
    ["0.931", "0.889", "0.777"],
  ),
  weightedEfficiency(
    "uniform x, Laplace errors",
    (draws) => ({
      x: column(30, draws.uniform),
      y: column(30, () => (2 * bernoulli(draws) - 1) * draws.exponential()),
    }),
    ["1.34", "1.27", "1.42"],
  ),
  corruptedGm,
  peakOfQuadratic,
];
