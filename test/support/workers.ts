import { onTestFinished, vi } from "vitest";
import { workerSource } from "../../src/replicates/generated/worker";

/**
 * Gives the current test a `Worker` that runs the real worker program on this thread, and a clock so fast that a few
 * replicates count as a long run. `fault(worker, message)` may return true to swallow a message. Returns what the workers did.
 */
export function inProcessWorkers(fault = (_worker, _message) => false) {
  const record = { started: 0, running: 0, replicates: 0 };
  let time = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (time += 15));

  class InProcessWorker {
    number = record.started++;
    isAlive = true;

    constructor() {
      record.running++;
      const answer = (data) => {
        record.replicates += data?.succeeded.length ?? 0;
        this.onmessage({ data: structuredClone(data) });
      };
      new Function("postMessage", "addEventListener", workerSource)(
        answer,
        (_, listener) => (this.listener = listener),
      );
    }

    postMessage(message) {
      const data = structuredClone(message);
      setImmediate(() => this.isAlive && !fault(this, data) && this.listener({ data }));
    }

    terminate() {
      record.running -= Number(this.isAlive);
      this.isAlive = false;
    }
  }

  vi.stubGlobal("Worker", InProcessWorker);
  onTestFinished(() => {
    clock.mockRestore();
    vi.unstubAllGlobals();
  });
  return record;
}
