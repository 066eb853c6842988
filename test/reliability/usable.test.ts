// Whatever a call does, the library is as it was before.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as midrank from "../../src/index";
import { startThread } from "../../src/replicates/pool/thread";
import { currentHeap } from "../../src/wasm/heap";
import { STATIC_BYTES } from "../../src/wasm/layout";
import { METHODS, run } from "../support/methods";
import { random, times } from "../support/random";
import { trial } from "../support/trial";
import { mapColumn } from "./awkward";
import { differences } from "./comparing";

const rows = trial().slice(0, 40);
const small = () => midrank.rankRegression("y ~ x + z", rows);
const expectUnchanged = (fit, before) => expect(differences(fit, before, 0)).toEqual([]);

test("every method gives back its memory, also when it fails", async () => {
  const constant = ["x", "y", "z", "time"].reduce((data, name) => mapColumn(data, name, () => 1), rows);
  for (const method of METHODS) {
    await Promise.allSettled([rows.slice(0, 20), constant].map(async (data) => run(method, data)));
    expect(currentHeap().top, method.label).toBe(STATIC_BYTES);
  }
});

test("a small result is intact after a fit so large that the memory is dropped", () => {
  const [fit, expected] = [small(), JSON.parse(JSON.stringify(small()))];
  const heap = currentHeap();
  const { normal } = random(1);
  const column = () => Float64Array.from({ length: 400_000 }, normal);
  midrank.leastSquares(
    "y ~ .",
    { y: column(), ...Object.fromEntries(times(12, (j) => [`x${j}`, column()])) },
    { variance: "hc3" },
  );
  midrank.rank(new Float64Array(2_500_000));
  expect(currentHeap() === heap).toBe(false);
  expect(JSON.parse(JSON.stringify(fit))).toEqual(expected);
  // Its lazy fields are computed only now, in the new memory.
  expectUnchanged(fit, small());
});

test("a host that forbids workers keeps no copy of their source", () => {
  const [made, revoked] = [vi.spyOn(URL, "createObjectURL"), vi.spyOn(URL, "revokeObjectURL")];
  vi.stubGlobal(
    "Worker",
    class {
      constructor() {
        throw new Error("Forbidden");
      }
    },
  );
  onTestFinished(() => {
    vi.unstubAllGlobals();
    vi.restoreAllMocks();
  });
  expect(() => startThread("", () => {})).toThrow("Forbidden");
  expect(made).toHaveBeenCalled();
  expect(revoked.mock.calls.flat()).toEqual(made.mock.results.map(({ value }) => value));
});

const matrices = { x: rows.map(({ x }) => [x]), y: rows.map(({ y }) => y) };
const FEW = { replicates: 20, workers: 0 };
const scores = (hook) => ({ phi: (u) => hook(u - 0.5), derivative: () => hook(1) });

/** Each passes a value of its callback through `hook`. */
const CALLBACKS = {
  scores: (hook) => midrank.rankRegression("y ~ x", rows, { scores: scores(hook) }),
  "scores of a test": (hook) => midrank.rankSumTest("y ~ arm", rows, { scores: scores(hook) }),
  "scores of a censored fit": (hook) => midrank.rankAft("Surv(time, status) ~ x", rows, { scores: scores(hook) }),
  "pair weights": (hook) => midrank.rankRegression("y ~ x", rows, { weights: (i, j) => hook(1 + ((i + j) % 3)) }),
  "a nonlinear model": (hook) =>
    midrank.rankNonlinear(matrices, { model: ([x], [a, b]) => hook(a * Math.exp(b * x)), start: [5, 0.1] }),
  "a statistic of a sample": (hook) => midrank.bootstrap(matrices.y, (sample) => hook(sample[0] + sample[1]), FEW),
  "a statistic of a fit": (hook) => midrank.bootstrap(small(), { ...FEW, statistic: ([, x, z]) => hook(x / z) }),
  "the delta method": (hook) => midrank.deltaMethod(small(), ([, x, z]) => hook(x / z)),
  "a sensitivity curve": (hook) => midrank.sensitivityCurve(matrices.y, (sample) => hook(Math.max(...sample))),
  "progress of a bootstrap": (hook) => midrank.bootstrap(small(), { ...FEW, onProgress: hook }),
  "progress of a path": (hook) => midrank.rankLasso("y ~ x + z", rows, { pathLength: 4, onProgress: hook }),
  "progress of a simulation": (hook) => midrank.simulateVarma({ ar: [[[0.5]]] }, { n: 20, onProgress: hook }),
};

describe.each(Object.entries(CALLBACKS))("%s", (_, call) => {
  test("a callback may call the library, even so that the memory grows", async () => {
    const expected = await call((value) => value);
    let calls = 0;
    const result = await call((value) => {
      if (calls++ === 0) midrank.rank(new Float64Array(Math.min(3e6, currentHeap().f64.length / 4)));
      if (calls % 200 === 1) small();
      return value;
    });
    expect(calls).toBeGreaterThan(0);
    expectUnchanged(result, expected);
  });

  test("what a callback throws comes through, and does no harm", async () => {
    const [before, thrown] = [small(), new Error("Mine")];
    const failing = async () =>
      call(() => {
        throw thrown;
      });
    const error = await failing().catch((caught) => caught);
    expect(error.cause ?? error).toBe(thrown);
    expect(currentHeap().top).toBe(STATIC_BYTES);
    expectUnchanged(small(), before);
  });
});
