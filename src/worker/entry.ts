// The program that a worker runs. scripts/build-worker.ts bundles it into a string.
import { STINT_MILLISECONDS } from "../replicates/pool/pool";
import { type Answer, type Job, type Order, unpackInput } from "../replicates/pool/protocol";
import { type Batch, emptyBatch, fillBatch, type Task } from "../replicates/task";
import { init } from "../wasm/modules";
import { registry } from "./registry";

function find(name: string): (typeof registry)[number] {
  const entry = registry.find((candidate) => candidate.name === name);
  if (!entry) throw new Error(`${name} is not in the registry`);
  return entry;
}

function accept(job: Job): (order: Order) => Batch {
  if (job.module) init(job.module);
  const [task, input] = [find(job.task) as Task, unpackInput(job, find)];
  return ({ first, count }) => {
    const batch = emptyBatch(count, job.width);
    const done = fillBatch(task, input, first, batch, STINT_MILLISECONDS);
    return { values: batch.values.slice(0, done * job.width), succeeded: batch.succeeded.slice(0, done) };
  };
}

let work: ((order: Order) => Batch) | undefined;

function answer(message: Job | Order): Answer {
  try {
    if (!("task" in message)) return work?.(message) ?? null;
    work = accept(message);
    return emptyBatch(0, 0);
  } catch {
    return null;
  }
}

if (typeof postMessage === "function") {
  addEventListener("message", (event: MessageEvent<Job | Order>) => postMessage(answer(event.data)));
} else {
  const { parentPort } = process.getBuiltinModule("node:worker_threads");
  parentPort?.on("message", (message) => parentPort.postMessage(answer(message)));
}
