import { describe, expect, test } from "vitest";
import { bootstrap, gmRegression, jackknife, leastSquares, lts, mcd, rankRegression } from "../../src/index";
import { expectClose } from "../support/expect";
import { random, takeRows, times } from "../support/random";

const n = 24;
const draw = random(1);
const [a, b] = [times(n, draw.normal), times(n, draw.exponential)];
const data = { a: [9, ...a.slice(1)], b, y: a.map((v, i) => 1 + 2 * v - b[i] + draw.t(4)), row: times(n, (i) => i) };
const { distances } = mcd({ a: data.a, b });
const formula = "y ~ a + b";
const distancesOf = (rows) => rows.row.map((i) => distances[i]);
const own = (i, j) => 1 / (1 + Math.abs(b[i] - b[j]));
const weighted = (weights) => (rows) => rankRegression(formula, rows, { weights, distances: distancesOf(rows) });

const METHODS = {
  gr: weighted("gr"),
  hbr: weighted("hbr"),
  "bad-leverage": weighted("bad-leverage"),
  theil: weighted("theil"),
  "median slope": (rows) => rankRegression("y ~ a", rows, { weights: "theil" }),
  function: (rows) => rankRegression(formula, rows, { weights: (i, j) => own(rows.row[i], rows.row[j]) }),
  lts: (rows) => lts(formula, rows),
  "reweighted lts": (rows) => lts(formula, rows, { reweight: true }),
  gm: (rows) =>
    gmRegression(formula, rows, { type: "schweppe", psi: "huber", steps: Infinity, distances: distancesOf(rows) }),
};

const counts = [1, 2].map((seed) => {
  const picks = times(n, random(seed).integer.bind(null, n));
  return times(n, (i) => picks.filter((pick) => pick === i).length);
});
const repeat = (row) =>
  takeRows(
    data,
    row.flatMap((count, i) => times(count, () => i)),
  );

describe.each(Object.keys(METHODS))(
  "a replicate of %s is the fit to its data, each row keeping its distance",
  (name) => {
    const method = METHODS[name];
    const fit = method(data);

    test("for drawn rows", async () => {
      const { draws } = await bootstrap(fit, { plan: counts });
      expectClose(
        draws,
        counts.map((row) => method(repeat(row)).coefficients),
        1e-7,
      );
    });

    test("for deleted rows", async () => {
      const { draws } = await jackknife(fit, { method: "ordinary", plan: [[0], [5]] });
      expectClose(
        draws,
        [0, 5].map((left) => method(repeat(times(n, (i) => Number(i !== left)))).coefficients),
        1e-7,
      );
    });

    test("for drawn residuals", async () => {
      const plan = [3, 4].map((seed) => random(seed).permutation(n));
      const inflation = Math.sqrt(n / (n - fit.terms.length));
      const { draws } = await bootstrap(fit, { scheme: "residual", plan });
      const respond = (rows) => ({ ...data, y: rows.map((j, i) => fit.fitted[i] + inflation * fit.residuals[j]) });
      expectClose(
        draws,
        plan.map((rows) => method(respond(rows)).coefficients),
        1e-7,
      );
    });
  },
);

test.each(["gr", "theil", "median slope", "gm"])("weights that are not counts act on %s as counts do", async (name) => {
  const fit = METHODS[name](data);
  const { draws } = await bootstrap(fit, {
    scheme: "exchangeable",
    plan: counts.map((row) => row.map((count) => 0.7 * count)),
  });
  expectClose(
    draws,
    counts.map((row) => METHODS[name](repeat(row)).coefficients),
    1e-7,
  );
});

test.each(["hbr", "reweighted lts", "gm"])("%s has studentized intervals around its estimate", async (name) => {
  const result = await bootstrap(METHODS[name](data), { interval: "studentized", replicates: 40, workers: 0 });
  const { lower, estimate, upper } = result.table()[1];
  expect(lower < estimate && estimate < upper).toBe(true);
});

test("the one-step jackknife of a GM-estimate uses its delete-one estimates", async () => {
  const fit = gmRegression(formula, data);
  expectClose((await jackknife(fit, { steps: 1 })).draws, fit.deleteOne);
});

describe("lts under weights that are not counts", () => {
  const weights = times(n, (i) => [0.5, 1.5, 1][i % 3]);
  const replicate = async (fit) =>
    (await bootstrap(fit, { scheme: "exchangeable", plan: [weights, weights] })).draws[0];

  test("is the fit to rows repeated in proportion to them", async () => {
    const doubled = weights.flatMap((weight, i) => times(2 * weight, () => i));
    for (const reweight of [false, true]) {
      const expected = lts(formula, takeRows(data, doubled), { size: 36, reweight });
      expectClose(await replicate(lts(formula, data, { size: 18, reweight })), expected.coefficients, 1e-9);
    }
  });

  test("is weighted least squares when nothing is trimmed", async () => {
    const expected = leastSquares(formula, data, { caseWeights: weights });
    expectClose(await replicate(lts(formula, data, { size: n })), expected.coefficients, 1e-9);
  });
});
