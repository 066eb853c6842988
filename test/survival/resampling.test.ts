import { expect, test } from "vitest";
import { bootstrap, jackknife } from "../../src/resampling/index";
import { coxRegression, rankAft } from "../../src/survival/index";
import { expectClose, expectRejection } from "../support/expect";
import { random, times } from "../support/random";
import { simulate } from "./definitions";

const MODEL = "Surv(time, status) ~ x + g";
const rows = simulate(60, 12).map((row) => ({ ...row, time: Math.ceil(20 * row.time) }));
const draw = random(3);

const FITS = [
  ["Cox", coxRegression, { caseWeights: "w", strata: "visit" }, 1e-7],
  ["clustered Cox", coxRegression, { cluster: "id", ties: "breslow" }, 1e-7],
  [
    "smoothed clustered log-rank",
    rankAft,
    {
      cluster: "id",
      weights: "log-rank",
      smoothing: [
        [0.02, 0],
        [0, 0.05],
      ],
    },
    1e-4,
  ],
  ["Gehan", rankAft, { caseWeights: "w" }, 1e-9],
];

test.each(FITS)(
  "a replicate of the %s fit is the fit to its rows, written out",
  async (_, model, options, tolerance) => {
    const plan = times(2, () => times(options.cluster ? 20 : 60, () => draw.integer(3)));
    const resample = await bootstrap(model(MODEL, rows, options), { plan });
    const refits = plan.map((counts) => {
      const repeated = rows.flatMap((row, i) =>
        times(counts[options.cluster ? row.id : i], (copy) => ({ ...row, id: `${row.id}.${copy}` })),
      );
      return model(MODEL, repeated, options).coefficients;
    });
    expectClose(resample.draws, refits, tolerance);
  },
);

test.each([
  ["Cox", coxRegression, { cluster: "id" }],
  ["Gehan", rankAft, { cluster: "id" }],
  ["Prentice", rankAft, { weights: "prentice" }],
])("perturbing the %s fit reproduces its standard errors", async (_, model, options) => {
  const fit = model(MODEL, simulate(240, 13), options);
  const resample = await bootstrap(fit, { scheme: "exchangeable", replicates: 150 });
  // 150 draws alone leave a standard error uncertain by 6%.
  expectClose(resample.standardErrors, fit.standardErrors, 0.25);
  expect(resample.failed).toBe(0);
});

test("replicates have standard errors of their own, for studentized intervals", async () => {
  for (const fit of [
    coxRegression(MODEL, rows, { cluster: "id" }),
    rankAft(MODEL, rows, { cluster: "id", variance: "sandwich" }),
  ]) {
    const [{ lower, upper, estimate }] = (await bootstrap(fit, { interval: "studentized", replicates: 100 })).table();
    expectClose(
      [estimate - lower, upper - estimate],
      times(2, () => 2 * fit.standardErrors[0]),
      0.6,
    );
  }
});

test("the jackknife deletes each row in turn", async () => {
  const data = simulate(50, 14);
  const fit = coxRegression(MODEL, data);
  const { draws } = await jackknife(fit);
  expectClose(draws[5], coxRegression(MODEL, data.toSpliced(5, 1)).coefficients, 1e-7);
  const aft = await jackknife(rankAft(MODEL, rows, { caseWeights: "w" }), { method: "wu" });
  expectClose(aft.draws[5], rankAft(MODEL, rows.toSpliced(5, 1), { caseWeights: "w" }).coefficients, 1e-9);
});

test("censored errors cannot be exchanged", async () => {
  await expectRejection(bootstrap(rankAft(MODEL, rows), { scheme: "residual" }), "invalid-option", /pairs/);
});

test("a clustered fit can be resampled by coarser clusters", async () => {
  const data = rows.map((row) => ({ ...row, pair: Math.floor(row.id / 2) }));
  const options = { cluster: "id", smoothing: "identity" };
  const plan = [times(10, () => 1), times(10, (pair) => Number(pair > 0))];
  const { draws } = await bootstrap(rankAft(MODEL, data, options), { cluster: "pair", plan });
  const smoothing = [
    [1 / 20, 0],
    [0, 1 / 20],
  ];
  expectClose(draws[1], rankAft(MODEL, data.slice(6), { ...options, smoothing }).coefficients, 1e-6);
});
