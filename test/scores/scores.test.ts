import { expect, test } from "vitest";
import { bentScores, logFScores, rankScores, skewNormalScores } from "../../src/index";
import { integrate } from "../../src/numeric/calculus/quadrature";
import { normalCdf, normalDensity } from "../../src/numeric/distributions/normal";
import { expectClose, expectRefusal } from "../support/expect";

test.each(["wilcoxon", "normal", "sign", "log-rank", "bent-right", "bent-left", "bent-light", "bent-heavy"])(
  "%s scores rise, sum to 0, and have squares that sum to n + 1",
  (name) => {
    const scores = [...rankScores(name, 11)];
    expect(scores).toEqual([...scores].sort((a, b) => a - b));
    expectClose([scores.reduce((a, b) => a + b), scores.reduce((a, b) => a + b * b, 0)], [0, 12], 1e-14, 1e-14);
  },
);

test("the families contain the named scores, and the location and scale of phi do not matter", () => {
  expectClose(rankScores(logFScores(1, 1), 9), rankScores("wilcoxon", 9), 0, 1e-12);
  expectClose(rankScores(skewNormalScores(0), 9), rankScores("normal", 9), 0, 1e-11);
  expectClose(rankScores(bentScores([0.5], [10, 16, 16]), 9), rankScores("bent-right", 9), 0, 1e-14);
  expectClose(rankScores({ phi: (u) => 5 + 1e-3 * u }, 9), rankScores("wilcoxon", 9), 0, 1e-11);
});

test.each([0.5, 5, -30])(
  "skew-normal scores of shape %d are minus the log density's slope at the quantile",
  (shape) => {
    const density = (x) => 2 * normalDensity(x) * normalCdf(shape * x);
    for (const x of [-0.02, 0.7, 2].map((value) => value * Math.sign(shape))) {
      const u = integrate(
        density,
        [-12, Math.min(x, 0), x].filter((value, k, all) => value !== all[k - 1]),
      ).value;
      expectClose(skewNormalScores(shape).phi(u), x - (shape * normalDensity(shape * x)) / normalCdf(shape * x), 1e-7);
    }
  },
);

test.each([logFScores(5, 0.4), skewNormalScores(-4), bentScores([0.2, 0.7], [-1, 0, 0, 3])])(
  "$name has the derivative of its phi",
  ({ phi, derivative }) => {
    for (const u of [0.1, 0.5, 0.8]) expectClose(derivative(u), (phi(u + 1e-5) - phi(u - 1e-5)) / 2e-5, 1e-6, 1e-9);
  },
);

test("a family's grid agrees with its phi point by point", () => {
  for (const scores of [logFScores(5, 0.4), skewNormalScores(-4), skewNormalScores(12)]) {
    expectClose(rankScores(scores, 200), rankScores({ phi: scores.phi }, 200), 0, 1e-9);
  }
});

test("scores that cannot serve are refused", () => {
  expectRefusal(() => rankScores({ phi: (u) => -u }, 5), "invalid-option", /decrease at u = 1\/6/);
  expectRefusal(() => rankScores({ phi: () => 1 }, 5), "invalid-option", /constant/);
  expectRefusal(() => rankScores({ phi: (u) => 1 / (0.5 - u) }, 5), "invalid-option", /not finite at u = 3\/6/);
  expectRefusal(() => rankScores("wilcox", 5), "invalid-argument", /"wilcoxon"/);
  expectRefusal(() => rankScores("sign", 1), "invalid-argument", /at least 2/);
  expectRefusal(() => bentScores([0.6, 0.4], [0, 1, 2, 3]), "invalid-argument", /must increase/);
  expectRefusal(() => bentScores([0.5], [0, 1]), "invalid-argument", /3 finite numbers/);
  expectRefusal(() => logFScores(0, 1), "invalid-argument", /"m1"/);
});
