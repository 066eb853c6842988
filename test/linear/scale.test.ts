import fc from "fast-check";
import { expect, test } from "vitest";
import { rankScale, rankScores } from "../../src/index";
import { mad, median } from "../../src/numeric/order-statistics";
import { scoreFunction } from "../../src/scores/scores";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";

/** tau from the list of all pairs. */
function tauByDefinition(residuals, { scores, slopes, tauQuantile, tauCutoff }) {
  const [e, n] = [[...residuals].sort((a, b) => a - b), residuals.length];
  const w = times(n, (i) => scoreFunction(scores).derivative((i + 1) / (n + 1)));
  const total = (n - 1) * w.reduce((a, b) => a + b);
  const pairs = e.flatMap((_, j) => times(j, (i) => [e[j] - e[i], (w[i] + w[j]) / total])).sort((a, b) => a[0] - b[0]);
  const share = (t) =>
    pairs.reduce((sum, [difference, weight]) => sum + (difference <= t * (1 + 1e-9) ? weight : 0), 0);
  let mass = 0;
  const reached = pairs.find(([, weight]) => {
    mass += weight;
    return mass >= tauQuantile - 1e-12;
  });
  let t = reached[0] / Math.sqrt(n);
  if (t === 0) return 0;
  if (share(t) === 0) t = pairs.find(([, weight]) => weight > 0)[0];
  const [a, center, spread] = [rankScores(scores, n), median(e), mad(e)];
  const k =
    spread > 0 ? Math.max(1e-6, e.filter((value) => Math.abs(value - center) < tauCutoff * spread).length / n) : 1;
  return ((2 * t) / (share(t) * (a[n - 1] - a[0]))) * Math.sqrt(n / (n - slopes)) * (1 + ((slopes / n) * (1 - k)) / k);
}

test("tau equals its definition over all pairs, with ties, tails and every weighting", () => {
  const shapes = [
    (d) => d.normal(),
    (d) => d.t(1) ** 3,
    (d) => d.integer(4),
    (d) => Math.round(10 * d.normal()) / 10,
    (d) => (d.integer(10) ? 0 : 1),
  ];
  const settings = fc.record({
    scores: fc.constantFrom("wilcoxon", "normal", "log-rank", "bent-right", "bent-light", "bent-heavy"),
    slopes: fc.integer({ min: 0, max: 3 }),
    tauQuantile: fc.constantFrom(0.8, 0.95, 0.3),
    tauCutoff: fc.constantFrom(2, 0.5),
  });
  fc.assert(
    fc.property(
      fc.nat(),
      fc.constantFrom(5, 8, 21, 60, 130),
      fc.constantFrom(...shapes),
      settings,
      (seed, n, shape, options) => {
        const draw = random(seed);
        const residuals = times(n, () => shape(draw));
        expectClose(rankScale(residuals, options).tau, tauByDefinition(residuals, options), 1e-11);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("in a large normal sample the scales are near their limits", () => {
  const { tau, tauS } = rankScale(times(200_000, random(1).normal));
  expectClose(tau, Math.sqrt(Math.PI / 3), 0.01);
  expectClose(tauS, Math.sqrt(Math.PI / 2), 0.1);
});

test("tauS is the length of the median's interval, and is tau for sign scores", () => {
  const scale = rankScale(
    times(20, (i) => i * i),
    { scores: "sign", slopes: 2 },
  );
  expectClose(
    [scale.tau, scale.tauS],
    times(2, () => (Math.sqrt(20 / 16) * Math.sqrt(20) * (14 ** 2 - 5 ** 2)) / (2 * 1.959963984540054)),
  );
});

test("too few residuals, or a derivative that is zero throughout, are refused", () => {
  expectRefusal(() => rankScale([1, 2, 3], { slopes: 2 }), "too-few-observations", /at least 4/);
  expectRefusal(
    () => rankScale([1, 2, 3, 4], { scores: { phi: (u) => Number(u > 0.5) } }),
    "invalid-option",
    /derivative.*zero/,
  );
  expect(rankScale([2, 2, 2])).toMatchObject({ dispersion: 0, tau: 0, tauS: 0 });
});
