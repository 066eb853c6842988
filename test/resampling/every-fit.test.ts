import { describe, expect, test } from "vitest";
import * as midrank from "../../src/index";
import { registry } from "../../src/worker/registry";
import { trial } from "../cli/trial";
import { expectClose, expectRejection } from "../support/expect";
import { random, times } from "../support/random";
import { inProcessWorkers } from "../support/workers";

const { bootstrap, jackknife } = midrank;
const rows = trial().slice(0, 60);

/** Separate rankings need five rows in a cluster, so each visit gives two. */
function withinDoubled(data) {
  const doubled = data.flatMap(({ id, x, y, z, time }) => [
    { id, x, y },
    { id, x: z, y: time },
  ]);
  return midrank.withinRankRegression("y ~ x", doubled, { cluster: "id" });
}

/**
 * A line for each kind of fit. `clustered` fits resample the `id`. A replicate must be the fit to the repeated rows, within
 * `tolerance` standard errors, unless it `holds` something at the original fit. One that can only repeat rows
 * names a `distribution` of whole weights. `make(rows)` replaces a call of the usual shape.
 */
const FITS = [
  { name: "leastSquares", formula: "y ~ x + arm" },
  { name: "rankRegression", formula: "y ~ x + z" },
  { name: "rankRegression", formula: "y ~ x + z", options: { scores: "normal" } },
  { name: "rankRegression", formula: "y ~ x + z", options: { weights: "hbr" }, holds: "distances" },
  { name: "glm", formula: "count ~ x", options: { family: "poisson" } },
  { name: "gee", formula: "y ~ x", options: { cluster: "id", correlation: "exchangeable" }, clustered: true },
  { name: "gee", formula: "y ~ x", options: { cluster: "id", resistant: "mallows" }, clustered: true, holds: "tuning" },
  { name: "jointRankRegression", formula: "y ~ x + z", options: { cluster: "id" }, clustered: true },
  { name: "withinRankRegression", make: withinDoubled, clustered: true },
  { name: "rankGlm", formula: "time ~ x", options: { family: "gamma", link: "log" } },
  { name: "rankGee", formula: "y ~ x", options: { cluster: "id", correlation: "exchangeable" }, clustered: true },
  { name: "rankGee", formula: "y ~ x", options: { cluster: "id", weights: "gr" }, clustered: true, holds: "weights" },
  {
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
    clustered: true,
    distribution: "urn",
  },
  { name: "gmRegression", formula: "y ~ x + z", options: { steps: Infinity }, holds: "distances" },
  { name: "lts", formula: "y ~ x", holds: "the random starts", distribution: "urn" },
  { name: "nonlinearLeastSquares", formula: "y ~ a * exp(b * x)", options: { start: { a: 5, b: 0.1 } } },
  { name: "rankNonlinear", formula: "y ~ a * exp(b * x)", options: { start: { a: 5, b: 0.1 } } },
  {
    name: "rankNonlinear",
    formula: "y ~ a * exp(b * x)",
    options: { start: { a: 5, b: 0.1 }, weights: "hbr", initial: "start" },
    holds: "distances",
  },
  { name: "coxRegression", formula: "Surv(time, status) ~ x + z" },
  {
    name: "dependentCensoringAft",
    formula: "Surv(time, status) ~ intake",
    options: { endogenous: "intake", instruments: "assigned" },
  },
  { name: "rankAft", formula: "Surv(time, status) ~ x + z" },
  { name: "semiCompetingAft", formula: "Surv(time, status) ~ arm", options: { terminal: "Surv(followUp, died)" } },
  { name: "rankLasso", formula: "y ~ x + z", options: { lambda: 0.05 }, holds: "the standardisation" },
  {
    name: "rankLasso",
    formula: "y ~ x + z",
    options: { lambda: 0.05, scores: "normal" },
    holds: "the standardisation",
    distribution: "urn",
  },
  { name: "rankDoubleGlm", formula: "y ~ x", options: { lambda: 0 }, holds: "the standardisation" },
];

const fitOf = ({ name, formula, options, make }, data = rows) =>
  make?.(data) ?? Reflect.get(midrank, name)(formula, data, options);

/** The rows, or the relabelled clusters, as often as `counts` says. */
function repeated(counts, clustered) {
  const unitOf = (row, i) => (clustered ? row.id - 1 : i);
  return rows.flatMap((row, i) => times(counts[unitOf(row, i)], (copy) => ({ ...row, id: row.id + 100 * copy })));
}

describe.each(FITS)("$name $options", (entry) => {
  const { clustered, holds, distribution, tolerance = 1e-4 } = entry;
  const units = clustered ? 15 : rows.length;

  test("its bootstraps are the same on workers, and near its own standard errors", async () => {
    const fit = fitOf(entry);
    const record = inProcessWorkers();
    for (const options of [{}, { scheme: "exchangeable", distribution }]) {
      const alone = await bootstrap(fit, { ...options, replicates: 30, workers: 0 });
      const before = record.replicates;
      expect((await bootstrap(fit, { ...options, replicates: 30, workers: 1 })).draws).toEqual(alone.draws);
      expect(record.replicates, "replicates from the worker").toBeGreaterThan(before);
      expect(alone.failed).toBeLessThan(4);
      for (const [j, error] of fit.standardErrors.entries()) {
        expect(Math.abs(Math.log(alone.standardErrors[j] / error)), fit.terms[j]).toBeLessThan(Math.log(4));
      }
    }
  });

  test("its replicates are fits to the rows that are drawn or kept", async () => {
    const fit = fitOf(entry);
    const expectFit = (draw, { coefficients }) =>
      expectClose(
        draw.map((value, j) => (value - coefficients[j]) / fit.standardErrors[j]),
        draw.map(() => 0),
        0,
        tolerance,
      );
    const { integer } = random(6);
    const [ones, counts] = [times(units, () => 1), times(units, () => integer(3))];
    const [{ draws }, deleted] = [
      await bootstrap(fit, { plan: [ones, counts, times(units, () => 0)] }),
      await jackknife(fit),
    ];
    expect(draws, "a resample of nothing fails").toHaveLength(2);
    expectFit(draws[0], fit);
    expect(deleted).toMatchObject({ replicates: units, failed: 0, terms: fit.terms });
    if (holds) return;
    expectFit(draws[1], fitOf(entry, repeated(counts, clustered)));
    expectFit(deleted.draws[3], fitOf(entry, repeated(ones.with(3, 0), clustered)));
  });
});

test("workers know each name once", () => {
  const names = registry.map(({ name }) => name);
  expect(names).toEqual([...new Set(names)]);
});

test("a VARMA fit points to simulation", async () => {
  const fit = midrank.varma({ y: rows.map(({ x, z }) => [x, z]) }, { order: [1, 0] });
  for (const resample of [bootstrap, jackknife])
    await expectRejection(resample(fit), "invalid-argument", /simulateVarma/);
});
