import { expect, test } from "vitest";
import { bootstrap, jackknife, leastSquares, mergeResamples } from "../../src/index";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { limits, N, poisson, R, weighted } from "./data";

const fit = weighted();
const part = (range, options = {}, model = fit) => bootstrap(model, { replicates: 30, range, ...options });
const statistic = (b) => ({ ratio: b[0] / b[1], root: Math.sqrt(b[0]) });

test.each([
  ["pairs, bca", (range) => part(range, { interval: "bca" }), 30],
  [
    "weighted pairs, studentized",
    (range) => part(range, { scheme: "weighted-pairs", interval: "studentized", statistic }),
    30,
  ],
  [
    "gamma weights",
    (range) => part(range, { scheme: "exchangeable", distribution: "gamma", statistic, scaling: "internal" }),
    30,
  ],
  ["balanced", (range) => part(range, { scheme: "balanced" }), 32],
  ["pivots", (range) => part(range, { scheme: "estimating-function", pivot: "ftcb" }, poisson()), 30],
  ["Hinkley's jackknife", (range) => jackknife(fit, { method: "hinkley", statistic, range }), N],
  ["random subsets", (range) => jackknife(fit, { delete: [3, 9], replicates: 30, range }), 30],
])("parts merge to the whole, bit for bit: %s", async (_, run, total) => {
  const [whole, early, single, late] = [await run(), await run([0, 9]), await run([9, 10]), await run([10, total])];
  const gapped = mergeResamples([JSON.stringify(late), early]);
  const merged = mergeResamples([JSON.parse(JSON.stringify(single)), JSON.stringify(gapped)]);
  expect(JSON.parse(JSON.stringify(merged))).toEqual(JSON.parse(JSON.stringify(whole)));
  expect(merged.table()).toEqual(whole.table());
  expect(merged.summary()).toBe(whole.summary());
});

test("a range of one replicate has no moments", async () => {
  const single = await part([4, 5]);
  expect(single).toMatchObject({ standardErrors: null, covariance: null, bias: null, replicates: 1 });
  expect(single.summary()).toMatch(/1 of the run's 30/);
  expectRefusal(() => single.table(), "too-few-observations", /Merge/);
});

test("missing ranges are named", async () => {
  const merged = mergeResamples([await part([5, 10]), await part([20, 25])]);
  expect(merged.warnings.join()).toMatch(/10 of the run's 30.*\[0, 5\], \[10, 20\], \[25, 30\]/);
});

test("overlapping and foreign parts are named", async () => {
  const first = await part([0, 10]);
  const refuses = (other, message) =>
    expectRefusal(() => mergeResamples([first, other]), "invalid-saved-result", message);
  refuses(await part([8, 30]), /parts\[0\] and parts\[1\] overlap.*\[8, 10\]/);
  refuses(await part([10, 30], { seed: 2 }), /parts\[1\] does not belong.*seed 2, not 1/);
  refuses(await part([10, 30], { replicates: 40 }), /40 replicates, not 30/);
  refuses(await part([10, 30], {}, weighted({}, { ...R.rows, y: R.rows.y.with(3, 0) })), /other data/);
  refuses(await jackknife(fit, { range: [10, 20] }), /from jackknife/);
  for (const options of [
    { scheme: "wild" },
    { strata: "g" },
    { steps: 1, information: "fixed" },
    { center: "estimate" },
  ]) {
    refuses(await part([10, 30], options), /other options/);
  }
  const [slope, level] = [
    await part([0, 10], { statistic: (b) => b[1] }),
    await part([10, 30], { statistic: (b) => b[0] }),
  ];
  expectRefusal(() => mergeResamples([slope, level]), "invalid-saved-result", /another statistic/);
});

test("damaged parts are refused by their path", async () => {
  const text = JSON.stringify(await part([0, 10]));
  const refuses = (damage, message) => {
    const saved = JSON.parse(text);
    damage(saved);
    expectRefusal(() => mergeResamples([saved]), "invalid-saved-result", message);
  };
  refuses((saved) => saved.draws.pop(), /parts\[0\]\.draws/);
  refuses((saved) => saved.draws[2].fill(null), /draws\[2\]\[0\]/);
  refuses((saved) => saved.indices.splice(9, 1, 12), /indices\[9\]/);
  refuses((saved) => saved.part.formatVersion++, /version 2.*Upgrade/);
  expectRefusal(() => mergeResamples([text.slice(0, -20)]), "invalid-saved-result", /not whole JSON/);
  expectRefusal(() => mergeResamples([fit]), "invalid-saved-result", /not a result of bootstrap/);
  expectRefusal(() => mergeResamples([]), "invalid-argument", /at least one part/);
});

test("parts saved in format 1 still merge, to what their seed gives today", async () => {
  const line = leastSquares("y ~ x", { x: [1, 2, 3, 4, 5, 6], y: [1.5, 1.75, 3.5, 3.75, 5.5, 5.25] });
  const merged = mergeResamples(loadFixture(import.meta.url, "parts-format-1"));
  const whole = await bootstrap(line, { scheme: "weighted-pairs", replicates: 8, seed: 3 });
  expectClose([merged.draws, merged.weights, limits(merged)], [whole.draws, whole.weights, limits(whole)]);
});
