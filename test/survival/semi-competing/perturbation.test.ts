import { describe, expect, test } from "vitest";
import { perturbationRefit, restoreFit, scoreProcessTest } from "../../../src/index";
import { expectClose, expectRejection } from "../../support/expect";
import { random, times } from "../../support/random";
import { inProcessWorkers } from "../../support/workers";
import {
  asFixed,
  basic,
  equations,
  expectWithinAJump,
  fitRows,
  logRank,
  processResiduals,
  simulate,
  total,
} from "./definitions";

const rows = simulate(150, 1);
const fit = fitRows(rows);
const split = (draw) => times(3, (e) => draw.slice(2 * e, 2 * e + 2));

function normals(replicates, n, size = 1) {
  const { normal } = random(5);
  return times(replicates, () => times(n, () => size * normal()));
}

describe("perturbationRefit", () => {
  test("solves the equations against the rows' parts, and takes the covariance of the solutions", async () => {
    const plan = normals(20, 150);
    const refit = await perturbationRefit(fit, { plan });
    expect(refit).toMatchObject({ replicates: 20, failed: 0 });
    expect(basic(refit, "coefficients")).toEqual(basic(fit, "coefficients"));
    const [atFit, atDraw] = [basic(fit, "coefficients"), split(refit.draws[0])].map((point) => equations(rows, point));
    for (const [e, { score }] of atDraw.entries()) {
      const target = times(2, (j) => -total(plan[0], (q, i) => q * atFit[e].parts[i][j]));
      expectWithinAJump(score, target, atFit[e].parts);
    }
    const centred = refit.draws.map((draw) => draw.map((value, j) => value - total(refit.draws, (row) => row[j]) / 20));
    expectClose(
      refit.fullCovariance,
      times(6, (a) => times(6, (b) => total(centred, (row) => row[a] * row[b]) / 19)),
    );
    expect(refit.joint.weights).not.toEqual(fit.joint.weights);
  });

  test("with one step and a multiplier for one row at a time, adds up to the sandwich", async () => {
    const { draws } = await perturbationRefit(fit, {
      plan: times(150, (s) => times(150, (i) => Number(i === s))),
      steps: 1,
    });
    const estimate = basic(fit, "coefficients").flat();
    const moves = draws.map((draw) => draw.map((value, j) => value - estimate[j]));
    expectClose(
      times(6, (a) => times(6, (b) => total(moves, (move) => move[a] * move[b]))),
      fit.fullCovariance,
      1e-8,
    );
  });

  test("drops the replicates that have no solution, warns of many, and refuses too few", async () => {
    const [wild, tame] = [normals(8, 150, 1000), normals(10, 150, 0.5)];
    const refit = await perturbationRefit(fit, { plan: [...wild, ...tame] });
    expect([refit.failed, refit.draws.length]).toEqual([8, 10]);
    expect(refit.warnings.join()).toMatch(/8 of 18 replicates/);
    await expectRejection(perturbationRefit(fit, { plan: wild }), "not-converged", /too few/);
  });
});

describe("scoreProcessTest", () => {
  test.each([true, false])("follows its definition on tied times, with standardize: %s", async (standardize) => {
    const tied = simulate(40, 2).map((row) => ({
      ...row,
      x: Math.round(2 * row.x),
      d: Math.round(2 * row.d),
      z: [Math.round(row.z[0]), row.z[1]],
    }));
    const point = [
      [1.37, 0.93],
      [0.81, 1.53],
      [0.62, 1.29],
    ];
    const [at, plan] = [fitRows(tied, { fixed: asFixed(point) }), normals(8, 40)];
    const check = await scoreProcessTest(at, { plan, steps: 1, standardize, paths: 1 });
    const moved = split((await perturbationRefit(at, { plan, steps: 1 })).draws[0]);

    const centred = tied.map((row) => ({
      ...row,
      z: row.z.map((z, j) => z - total(tied, (other) => other.z[j]) / 40),
    }));
    const units = times(2, (j) => Math.sqrt(40 * (standardize ? total(centred, ({ z }) => z[j] ** 2) / 39 : 1)));
    const [before, after] = [point, moved].map((slopes) => processResiduals(centred, slopes));
    const jumps = (residuals) => [...new Set(residuals.filter(({ c }) => c).map(({ e }) => e))].sort((a, b) => a - b);
    const longest = (path) => Math.max(...path.map((values) => Math.hypot(...values)));
    for (const [e, { process, statistic, pValue, adjustedPValue }] of check.rows.entries()) {
      const observed = jumps(before[e]).map((v) => logRank(before[e], v).score.map((value, j) => value / units[j]));
      const grid = jumps([...before[e], ...after[e]]);
      const simulated = grid.map((v) => {
        const [{ score, parts }, shifted] = [logRank(before[e], v), logRank(after[e], v).score];
        return units.map((unit, j) => (total(plan[0], (q, i) => q * parts[i][j]) + shifted[j] - score[j]) / unit);
      });
      expectClose([statistic, check.draws[0][e]], [longest(observed), longest(simulated)]);
      const path = check.paths.filter((p) => p.process === process && p.replicate === 1 && p.term === at.terms[1]);
      expectClose(
        path.map(({ time, value }) => [time, value]),
        grid.map((v, t) => [v, simulated[t][1]]),
        0,
        1e-10,
      );
      expect(pValue).toBe(check.draws.filter((draw) => draw[e] >= statistic).length / 8);
      expect(adjustedPValue).toBe(Math.min(e ? 2 * pValue : pValue, 1));
    }
    expect([...new Set(check.paths.map(({ replicate }) => replicate))]).toEqual([0, 1]);
  });

  test("finds spreads that differ between the arms, in the event that has them", async () => {
    const { normal } = random(7);
    const uneven = times(300, (i) => {
      const [z, event, d] = [i % 2, normal() * (i % 2 ? 0.3 : 1.5), 1.5 + normal()];
      return { x: Math.min(event, d), s: Number(event <= d), d, t: 1, z: [z] };
    });
    const check = await scoreProcessTest(fitRows(uneven), { replicates: 60 });
    expect(check.rows.map(({ pValue }) => pValue < 0.05)).toEqual([false, true, true]);
    expect(check.summary()).toMatch(/lin-robins-wei/);
  });
});

describe.each([perturbationRefit, scoreProcessTest].map((run) => [run.name, run]))("%s", (_, run) => {
  test("draws the same on a worker and in any order of the rows, and otherwise under another seed", async () => {
    const record = inProcessWorkers();
    const { draws } = await run(fit, { replicates: 30, workers: 0 });
    expect((await run(fitRows(rows.toReversed()), { replicates: 30, workers: 1 })).draws).toEqual(draws);
    expect(record.replicates).toBeGreaterThan(0);
    expect((await run(fit, { replicates: 8, seed: 99, workers: 0 })).draws[0]).not.toEqual(draws[0]);
  });

  test("reports progress, and can be aborted", async () => {
    let calls = 0;
    await run(fit, { replicates: 10, steps: 1, onProgress: () => calls++ });
    expect(calls).toBeGreaterThan(0);
    await expectRejection(run(fit, { signal: AbortSignal.abort() }), "aborted", /abort/i);
  });

  test("refuses a fit without its data, and options that cannot work", async () => {
    await expectRejection(run(restoreFit(JSON.stringify(fit))), "invalid-argument", /restored/);
    await expectRejection(run(fit, { steps: 2 }), "invalid-option", /1 or Infinity/);
    await expectRejection(run(fit, { replicates: 6 }), "invalid-option", /more replicates than the 6/);
    await expectRejection(run(fit, { plan: normals(8, 149) }), "invalid-option", /must hold 150/);
  });
});
