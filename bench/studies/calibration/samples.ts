// Tests on plain samples, and the analysis of variance. `n` is the size of each group.
import {
  correlationTest,
  flignerKilleenTest,
  flignerPolicelloTest,
  friedmanTest,
  hoggTest,
  jonckheereTest,
  kruskalWallisTest,
  pairwiseComparisons,
  rankAncova,
  rankAnova,
  rankSumTest,
  signedRankTest,
  signTest,
  type Test,
  tTest,
} from "midrank";
import { times } from "../../../test/support/random";
import { column } from "../../harness/draws";
import { sampleOf } from "../designs/data";
import { intervalCovers, rejects, rowOf } from "../designs/verdicts";
import { underEachLaw } from "../harness/calibration";
import type { Entry } from "../harness/entry";

const sizes = [10, 50];

/** Not a whole number, so that rounded data cannot hit it. */
const SHIFT = 0.3;

const ofShift = (method: string, test: (x: Float64Array, y: Float64Array) => Test): Entry =>
  underEachLaw({
    method,
    sizes,
    trial: (setting) => ({
      covered: intervalCovers(setting.watch(test(sampleOf(setting, SHIFT), sampleOf(setting))), SHIFT),
      rejected: rejects(test(sampleOf(setting), sampleOf(setting))),
    }),
  });

const ofGroups = (method: string, groups: number, test: (samples: Float64Array[]) => Test): Entry =>
  underEachLaw({
    method,
    sizes,
    trial: (setting) => ({ rejected: rejects(setting.watch(test(times(groups, () => sampleOf(setting))))) }),
  });

export default [
  ofShift("tTest", (x, y) => tTest(x, y)),
  ofShift("signTest, paired", (x, y) => signTest(x, y)),
  ofShift("signedRankTest, paired", (x, y) => signedRankTest(x, y)),
  ofShift("rankSumTest", (x, y) => rankSumTest(x, y)),
  ofGroups("flignerPolicelloTest", 2, ([x, y]) => flignerPolicelloTest(x, y)),
  ofGroups("flignerKilleenTest", 2, ([x, y]) => flignerKilleenTest(x, y)),
  ofGroups("hoggTest", 2, ([x, y]) => hoggTest(x, y)),
  ofGroups("correlationTest", 2, ([x, y]) => correlationTest(x, y)),
  ofGroups("kruskalWallisTest", 3, (samples) => kruskalWallisTest(samples)),
  ofGroups("jonckheereTest", 3, (samples) => jonckheereTest(samples)),
  ofGroups("friedmanTest", 3, (samples) => friedmanTest(Array.from(samples[0], (_, i) => samples.map((x) => x[i])))),
  // Tukey's intervals count as covering when all three do.
  underEachLaw({
    method: "rankAnova, pairwiseComparisons",
    sizes,
    trial({ draws, watch, n, law }) {
      const [a, b] = [column(3 * n, (i) => Math.floor(i / n)), column(3 * n, (i) => i % 2)];
      const y = a.map((level) => law.record(SHIFT * level + law.draw(draws)));
      const table = watch(rankAnova("y ~ a + b", { y, a, b }));
      const covered = pairwiseComparisons(table, "a").rows.every(({ first, second, lower, upper }) =>
        intervalCovers({ interval: [lower, upper] }, SHIFT * (Number(first) - Number(second))),
      );
      return { covered, rejected: rejects(rowOf(table.rows, "b")) };
    },
  }),
  underEachLaw({
    method: "rankAncova",
    sizes,
    samples: 1000,
    trial({ draws, watch, n, law }) {
      const [group, x] = [times(3 * n, (i) => `g${i % 3}`), column(3 * n, draws.normal)];
      const y = x.map((value) => law.record(value + law.draw(draws)));
      return { rejected: rejects(rowOf(watch(rankAncova("y ~ group + x", { y, group, x })).rows, "group")) };
    },
  }),
];
