import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rankSumTest } from "../../src/classical/index";
import { tauTest } from "../../src/survival/index";
import { sum } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { shuffled } from "../support/random";
import { distinct, pick, simulate, survivalBefore, tiedRows } from "./definitions";

const r = loadFixture(import.meta.url, "survival");
const arms = (options?) => tauTest("Surv(time, status) ~ arm", r.data, options);
const split = (rows) => [0, 1].map((g) => rows.filter(({ group }) => group === g));

function overAllPairs(rows, { ties, censoring, design, after, horizon }) {
  const [groups, strict, pooled] = [split(rows), ties === "strict", censoring === "pooled"];
  const exposed = (among, t) =>
    among.filter(({ time, status }) => time > t || (time === t && (strict || !status))).length;
  const uncensored = (g, t) => {
    const among = pooled ? rows : groups[g];
    const leaving = among.filter(({ time, status }) => !status && (time < t || (strict && time === t)));
    return distinct(leaving.map(({ time }) => time)).reduce(
      (value, u) => value * (1 - leaving.filter(({ time }) => time === u).length / exposed(among, u)),
      1,
    );
  };
  const beats = (a, b) => Number(a.status && (b.time > a.time || (!strict && b.time === a.time && !b.status)));
  const pairs = groups[0].flatMap((a) =>
    groups[1].map((b) => {
      const [t, score] = [Math.min(a.time, b.time), beats(a, b) - beats(b, a)];
      return { a, b, t, psi: score && t > after && t <= horizon ? score / (uncensored(0, t) * uncensored(1, t)) : 0 };
    }),
  );
  const tau = sum(pairs, ({ psi }) => psi) / pairs.length;
  const mean = (row) =>
    sum(pairs, ({ a, b, psi }) => (a === row || b === row ? psi : 0)) / groups[1 - row.group].length;
  const eta = (u) => sum(pairs, ({ t, psi }) => (t > u || (strict && t === u) ? psi : 0)) / pairs.length;
  const size = ({ time, group }) => (pooled ? exposed(rows, time) / 2 : exposed(groups[group], time));
  const correction = sum(rows, (row) => (row.status ? 0 : (eta(row.time) / size(row)) ** 2));
  const inflation = design === "random" ? (rows.length / (rows.length - 1)) ** 2 : 1;
  return {
    tau,
    variance: (center) =>
      sum(rows, (row) => ((mean(row) - center) / groups[row.group].length) ** 2) - inflation * correction,
  };
}

const rules = fc.record({
  ties: fc.constantFrom("kaplan-meier", "strict"),
  censoring: fc.constantFrom("separate", "pooled"),
  design: fc.constantFrom("fixed", "random"),
  after: fc.constantFrom(-Infinity, 0),
  horizon: fc.constantFrom(2, 3.5, 5),
});
const isTestable = (rows, { after, horizon }) =>
  split(rows).every((group) => group.length > 0) &&
  rows.some(({ time, status }) => status && time > after && time <= horizon);

test("tau and its variances equal their sums over all pairs, under every rule for ties and censoring", () => {
  fc.assert(
    fc.property(tiedRows(), rules, (drawn, options) => {
      const rows = drawn.map((row) => ({ ...row }));
      fc.pre(isTestable(rows, options));
      const { tau, variance } = overAllPairs(rows, options);
      const result = tauTest("Surv(time, status) ~ group", rows, { ...options, test: "null-variance", nullValue: 0.1 });
      expectClose(result.estimate, tau, 1e-12, 1e-14);
      if (variance(tau) < -1e-12) expect(result.warnings.join()).toMatch(/negative/);
      if (variance(tau) < 1e-12) return;
      expectClose(
        [result.standardError ** 2, result.z],
        [variance(tau), (tau - 0.1) / Math.sqrt(variance(0.1))],
        1e-9,
        1e-13,
      );
    }),
    { seed: 3, numRuns: 250 },
  );
});

test("Greenwood's variance is the delta method on the two curves, and the test of equality has its own", () => {
  fc.assert(
    fc.property(tiedRows(), rules, (rows, { after, horizon }) => {
      fc.pre(isTestable(rows, { after, horizon }));
      const at = distinct(rows.map(({ time }) => time));
      const [sizes, deaths] = [(row, t) => row.time >= t, (row, t) => row.time === t && row.status].map((counts) =>
        split(rows).map((group) => at.map((t) => group.filter((row) => counts(row, t)).length)),
      );
      const overWindow = (hazard, term) => {
        let both = 1;
        return sum(at, (t, k) => {
          const value = t > after && t <= horizon && sizes[0][k] && sizes[1][k] ? term(both, k) : 0;
          both *= (1 - hazard(0, k)) * (1 - hazard(1, k));
          return value;
        });
      };
      const observed = (g, k) => deaths[g][k] / sizes[g][k] || 0;
      const tauOf = (hazard) => overWindow(hazard, (both, k) => both * (hazard(0, k) - hazard(1, k)));
      // Tau is linear in each hazard, so a unit step gives its derivative.
      const slope = (g, k) => tauOf((h, l) => observed(h, l) + Number(h === g && l === k)) - tauOf(observed);
      const variance = sum([0, 1], (g) =>
        sum(at, (_, k) => (slope(g, k) ** 2 * observed(g, k) * (1 - observed(g, k))) / sizes[g][k] || 0),
      );
      const equality = overWindow(observed, (both, k) => {
        const [y, d] = [sizes[0][k] + sizes[1][k], deaths[0][k] + deaths[1][k]];
        return (both ** 2 * d * (y - d)) / ((y - 1) * sizes[0][k] * sizes[1][k]);
      });
      const result = tauTest("Surv(time, status) ~ group", rows, {
        after,
        horizon,
        variance: "greenwood",
        test: "equality",
      });
      expectClose(
        [result.estimate, result.standardError ** 2, result.z],
        [tauOf(observed), variance, tauOf(observed) / Math.sqrt(equality) || 0],
        1e-9,
        1e-13,
      );
    }),
    { seed: 4 },
  );
});

test("strict ties and a random design give tauProcess's figures", () => {
  const result = arms({ ties: "strict", design: "random" });
  expectClose([result.estimate, result.standardError ** 2], r.tau, 1e-9);
});

test("without censoring tau is the Mann-Whitney count, rescaled", () => {
  const [x, y] = [
    [3, 5, 5, 8, 9],
    [1, 5, 6, 8],
  ];
  expectClose(tauTest(x, y).estimate, (2 * rankSumTest(x, y).statistic) / 20 - 1);
  expect(tauTest(x, y)).toMatchObject({
    sizes: [4, 5],
    comparison: "x - y",
    horizon: 9,
    unresolved: 0,
    tailEstimate: 0,
  });
});

test("exchanging the groups changes only the sign, and one-sided intervals end at 1", () => {
  const [result, reversed] = [arms({ alternative: "greater" }), arms({ levels: { arm: [1, 0] }, alternative: "less" })];
  expectClose(
    [reversed.estimate, reversed.pValue, reversed.interval],
    [-result.estimate, result.pValue, -1, -result.interval[0]],
  );
  expect(result.interval[1]).toBe(1);
});

test("the process at a time is tau with that horizon", () => {
  const { process, estimate } = arms({ after: 1 });
  const early = arms({ after: 1, horizon: 6.5 });
  expectClose(pick(process.at([0, 6.5]), "estimate", "standardError", "lower"), [
    0,
    early.estimate,
    0,
    early.standardError,
    0,
    early.interval[0],
  ]);
  expect(pick(process.rows, "time")[0]).toEqual(distinct(r.data.time.filter((t, i) => t > 1 && r.data.status[i])));
  expectClose(process.rows.at(-1).estimate, estimate);
});

test("pairs that outlast the follow-up are warned about, unless a horizon was chosen", () => {
  const [x, y] = [
    { time: [2, 5, 5], status: [1, 0, 0] },
    { time: [1, 3, 5], status: [1, 1, 0] },
  ];
  expect(tauTest(x, y).warnings[0]).toMatch(/22% of the pairs/);
  expect(tauTest(x, y, { horizon: 5 }).warnings).toEqual([]);
});

test("separated samples have no standard error, and are tested for equality", () => {
  const result = tauTest([5, 6, 7], [1, 2, 3]);
  expect(result).toMatchObject({
    estimate: 1,
    standardError: 0,
    z: tauTest([5, 6, 7], [1, 2, 3], { test: "equality" }).z,
  });
  expect(result.warnings[0]).toMatch(/no variance/);
  expect(tauTest([2, 2], [2, 2]).pValue).toBe(1);
});

describe("short follow-up", () => {
  test.each(Object.keys(r.tails))("the %s tail is the integral under survreg's fits, in any units", (tail) => {
    const result = tauTest("Surv(exact, status) ~ arm", r.data, { tail, horizon: 9, replicates: 10 });
    expectClose(result.tailEstimate, r.tails[tail], 1e-7);
    expectClose(
      result.estimate - result.tailEstimate,
      tauTest("Surv(exact, status) ~ arm", r.data, { horizon: 9 }).estimate,
    );
    const scaled = tauTest("Surv(exact * 1e8, status) ~ arm", r.data, { tail, horizon: 9e8, replicates: 10 });
    expectClose([scaled.estimate, scaled.standardError], [result.estimate, result.standardError], 1e-8);
  });

  test("restricted tau is divided by the chance of the window", () => {
    const rows = r.data.time.map((time, i) => ({ time, status: r.data.status[i], group: r.data.arm[i] }));
    const both = (t) => split(rows).reduce((product, group) => product * survivalBefore(group, t + 0.5), 1);
    const window = { after: 1, horizon: 8 };
    expectClose(
      arms({ ...window, restricted: true, replicates: 10 }).estimate,
      arms(window).estimate / (both(1) - both(8)),
    );
  });
});

describe("the bootstrap", () => {
  test.each(["fixed", "random"])(
    "with a %s design it agrees with the analytic error, whatever the order of the rows",
    (design) => {
      const rows = simulate(150, 4).map((row) => ({ ...row, time: Math.ceil(4 * row.time) }));
      const run = (data, options) => tauTest("Surv(time, status) ~ g", data, { design, horizon: 12, ...options });
      const result = run(rows, { variance: "bootstrap" });
      // The standard deviation of 2000 draws is itself uncertain by 1.6%.
      expectClose(result.standardError, run(rows, {}).standardError, 0.06);
      expectClose(result.interval, run(rows, {}).interval, 0, 0.02);
      expect(run(shuffled(rows), { variance: "bootstrap" }).interval).toEqual(result.interval);
      expect(run(rows, { variance: "bootstrap", seed: 2 }).standardError).not.toBe(result.standardError);
    },
  );

  test("replicates without an estimate are counted", () => {
    const result = tauTest([3], [1, 2, 4, 5], { variance: "bootstrap", design: "random", replicates: 100 });
    expect(result.warnings[0]).toMatch(/^\d+ of the 100 bootstrap samples have no estimate/);
  });

  test("it reports progress, and stops when its signal is aborted", () => {
    const [seen, controller] = [[], new AbortController()];
    arms({ variance: "bootstrap", replicates: 120, onProgress: (done) => seen.push(done) });
    expect(seen).toEqual([50, 100, 120]);
    expectRefusal(
      () => arms({ variance: "bootstrap", signal: controller.signal, onProgress: () => controller.abort() }),
      "aborted",
      /aborted/,
    );
  });
});

test("bad input is refused", () => {
  for (const [options, message] of [
    [{ tail: "weibull", restricted: true }, /excludes/],
    [{ tail: "weibull", after: 1 }, /excludes/],
    [{ restricted: true, variance: "u-statistic" }, /need variance: "bootstrap"/],
    [{ variance: "bootstrap", test: "equality" }, /analytic/],
    [{ variance: "greenwood", ties: "strict" }, /default "ties"/],
    [{ test: "equality", nullValue: 0.2 }, /nullValue/],
  ]) {
    expectRefusal(() => arms(options), "invalid-option", message);
  }
  expectRefusal(() => arms({ tail: "weibull" }), "invalid-data", /row \d+ is 0/);
  expectRefusal(() => arms({ after: 5, horizon: 5 }), "too-few-observations", /No event lies in the window/);
  expectRefusal(() => tauTest("Surv(time, status) ~ g", r.data), "invalid-data", /exactly two groups/);
  expectRefusal(() => tauTest([5, 6], [1, 2], { restricted: true, after: 3 }), "degenerate", /nothing to divide by/);
  expectRefusal(() => tauTest([5, 5], [1, 2, 7], { tail: "log-normal" }), "degenerate", /cannot be fitted/);
});

test("a negative u-statistic variance gives way to Greenwood's", () => {
  const [x, y] = [{ time: [1, 4, 5], status: [0, 1, 0] }, [3, 3]];
  const result = tauTest(x, y, { design: "random" });
  expect(result.warnings[0]).toMatch(/negative/);
  expect(result.standardError).toBe(tauTest(x, y, { variance: "greenwood" }).standardError);
});
