import { expect, test, vi } from "vitest";
import { MidrankError } from "../../src/error";
import { runReplicates } from "../../src/replicates/run";
import { usableRows } from "../../src/replicates/task";
import { samplesTask } from "../../src/resampling/tasks/samples";
import { expectRejection } from "../support/expect";
import { times } from "../support/random";
import { inProcessWorkers } from "../support/workers";

const input = {
  samples: [Float64Array.from(times(30, (i) => Math.sqrt(i)))],
  paired: false,
  statistic: "mean",
  seed: 3,
};
const extent = { from: 5, to: 405, width: 1 };
const run = (options, given = input) => runReplicates(samplesTask, given, extent, options);
const alone = await run({ workers: 0 });
const isOrder = (message) => "first" in message;

test.each([1, 2, 5])("%i workers give the bits of the calling thread, and end with the run", async (workers) => {
  const record = inProcessWorkers();
  expect(await run({ workers })).toEqual(alone);
  expect(record).toMatchObject({ started: workers, running: 0 });
  expect(record.replicates).toBeGreaterThan(300);
});

test("by default a long run starts a worker for each core, and `workers: 0` none", async () => {
  const record = inProcessWorkers();
  vi.stubGlobal("navigator", { hardwareConcurrency: 3 });
  await run({ workers: 0 });
  expect(record.started).toBe(0);
  expect(await run({})).toEqual(alone);
  expect(record.started).toBe(3);
});

test("a short run stays on the calling thread", async () => {
  const record = inProcessWorkers();
  vi.spyOn(performance, "now").mockReturnValue(0);
  await run({ workers: 2 });
  expect(record.started).toBe(0);
});

test.each([
  ["fail to load", (worker) => !worker.onerror({ preventDefault() {} })],
  ["never start", () => true],
  [
    "die at work",
    (worker, message) => isOrder(message) && message.first > 100 && !worker.onerror({ preventDefault() {} }),
  ],
  ["fall silent at work", (_, message) => isOrder(message) && message.first > 100],
  [
    "lose one of their number",
    (worker, message) => worker.number === 0 && isOrder(message) && !worker.onmessageerror(),
  ],
])("a run finishes when its workers %s", async (_, fault) => {
  let [record, skipped] = [inProcessWorkers(fault), 0];
  // Silence is measured on the clock, which must run on while the calling thread only waits.
  const tick = vi.mocked(performance.now).getMockImplementation();
  const timer = setInterval(() => (skipped += 2000), 5);
  vi.mocked(performance.now).mockImplementation(() => tick() + skipped);
  expect(await run({ workers: 2 }).finally(() => clearInterval(timer))).toEqual(alone);
  expect(record).toMatchObject({ started: 2, running: 0 });
});

test("a run finishes where the host refuses to make a worker", async () => {
  inProcessWorkers();
  vi.stubGlobal("Worker", function refuse() {
    throw new Error("blocked by the Content Security Policy");
  });
  expect(await run({ workers: 2 })).toEqual(alone);
});

test("a user's function, or a task that workers do not know, stays on the calling thread", async () => {
  const record = inProcessWorkers();
  const first = await run({ workers: 2 }, { ...input, statistic: (x) => x[0] });
  expect(first.succeeded.every(Boolean)).toBe(true);
  expect(await runReplicates({ ...samplesTask, name: "unlisted" }, input, extent, { workers: 2 })).toEqual(alone);
  expect(record).toMatchObject({ replicates: 0, running: 0 });
});

test.each([0, 2])("progress rises to the total, and other events run meanwhile (%i workers)", async (workers) => {
  inProcessWorkers();
  const seen = [];
  setImmediate(() => seen.push("event"));
  await run({ workers, onProgress: (done, total) => seen.push([done, total]) });
  const reports = seen.filter(Array.isArray);
  expect(seen.at(-1)).toEqual([400, 400]);
  expect(seen).toContain("event");
  expect(reports.every(([done], i) => done > (reports[i - 1]?.[0] ?? 0))).toBe(true);
});

test.each([0, 2])("an abort, or an error in onProgress, ends the run and its workers (%i)", async (workers) => {
  const record = inProcessWorkers();
  const controller = new AbortController();
  const onProgress = (done) => done > 50 && controller.abort();
  await expectRejection(run({ workers, onProgress, signal: controller.signal }), "aborted", /aborted/);
  await expectRejection(run({ workers, signal: controller.signal }), "aborted", /aborted/);
  const failing = (done) => {
    if (done > 50) throw new RangeError("mine");
  };
  await expect(run({ workers, onProgress: failing })).rejects.toThrow(RangeError);
  expect(record.running).toBe(0);
});

test("an error about a replicate's data fails that replicate, and any other ends the run", async () => {
  const task = (error) => ({
    name: "throwing",
    setUp: () => (index, output) => {
      if (index === 1) throw error;
      output[0] = index;
      return true;
    },
  });
  const attempt = (error) => runReplicates(task(error), undefined, { to: 3, width: 1 }, {});
  expect(usableRows(await attempt(new MidrankError("singular", "")))).toEqual([[0], [2]]);
  await expectRejection(attempt(new MidrankError("internal", "fault")), "internal", /fault/);
  await expect(attempt(new TypeError())).rejects.toThrow(TypeError);
});

test("a run too large to hold is refused before it starts", async () => {
  await expectRejection(
    runReplicates(samplesTask, input, { to: 1e7, width: 11 }, {}),
    "limit-exceeded",
    /fewer replicates/,
  );
});
