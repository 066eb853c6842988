import { describe, expect, test } from "vitest";
import * as midrank from "../../src/index";
import { registry } from "../../src/worker/registry";
import { expectClose, expectRejection } from "../support/expect";
import { METHODS, run } from "../support/methods";
import { random, times } from "../support/random";
import { trial } from "../support/trial";
import { inProcessWorkers } from "../support/workers";

const { bootstrap, jackknife } = midrank;
const rows = trial().slice(0, 60);

/**
 * `clustered` fits resample the `id`. A replicate must be the fit to the repeated rows, within `tolerance` standard
 * errors, unless it `holds` something at the original fit.
 */
const FITS = METHODS.filter(({ resampling }) => resampling);

const fitOf = (entry, data = rows) => run(entry, data);

/** The rows, or the relabelled clusters, as often as `counts` says. */
function repeated(counts, clustered) {
  const unitOf = (row, i) => (clustered ? row.id - 1 : i);
  return rows.flatMap((row, i) => times(counts[unitOf(row, i)], (copy) => ({ ...row, id: row.id + 100 * copy })));
}

describe.each(FITS)("$label", (entry) => {
  const { clustered, holds, tolerance = 1e-4 } = entry.resampling;
  const units = clustered ? 15 : rows.length;

  test("its bootstraps are the same on workers, and near its own standard errors", async () => {
    const fit = fitOf(entry);
    const record = inProcessWorkers();
    for (const options of [{}, { scheme: "exchangeable" }]) {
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

  test("its exchangeable bootstrap can be studentized", async () => {
    const options = { scheme: "exchangeable", interval: "studentized", replicates: 6, workers: 0 };
    expect((await bootstrap(fitOf(entry), options)).draws.length).toBeGreaterThan(2);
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
