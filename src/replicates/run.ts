import { type ProgressOptions, progressOptions, type SeedOptions, seedOptions } from "../data/common-options";
import { integer, type OptionSpec, type Schema } from "../data/options";
import { MidrankError } from "../error";
import { suppliedModule } from "../wasm/modules";
import { Backlog } from "./pool/backlog";
import { type Pace, Pool } from "./pool/pool";
import { packInput } from "./pool/protocol";
import { availableCores } from "./pool/thread";
import { progressReporter, throwIfAborted } from "./progress";
import { type Batch, fillBatch, type Task } from "./task";
import { SLICE_MILLISECONDS, yieldToEvents } from "./yielding";

/** How a long run is carried out. None of it changes the result. */
export interface RunOptions extends ProgressOptions {
  /**
   * The number of worker threads; 0 keeps the work on the calling thread. By default a long run uses
   * one for each core. A short run starts none.
   */
  readonly workers?: number;
}

/** The options of every function that draws replicates. */
export interface ReplicateOptions extends RunOptions, SeedOptions {
  /** The number of replicates to draw. */
  readonly replicates?: number;
}

export const MAX_REPLICATES = 1e7;
const MAX_VALUES = 1e8;
const MAX_WORKERS = 256;
/** The first batches run cold code, and overstate the work ahead. */
const WARM_UP_MILLISECONDS = 100;
/** The least work that repays the start of a worker. */
const WORTH_A_WORKER_MILLISECONDS = 250;

export const replicateOptions = (
  replicates: number,
): Schema<RunOptions> & Record<"replicates" | "seed", OptionSpec<number>> => ({
  replicates: integer({ min: 2, max: MAX_REPLICATES }).default(replicates),
  ...seedOptions(),
  workers: integer({ min: 0, max: MAX_WORKERS }),
  ...progressOptions(),
});

/** Which replicates to compute. */
export interface Extent {
  /** The first index. Default 0. */
  readonly from?: number;
  /** One past the last index. */
  readonly to: number;
  /** The numbers that each replicate writes. */
  readonly width: number;
}

/** Computes replicates in index order, yielding to the event loop, on workers where that pays. */
export async function runReplicates<Input>(
  task: Task<Input>,
  input: Input,
  { from = 0, to, width }: Extent,
  options: RunOptions,
): Promise<Batch> {
  const count = to - from;
  if (count * width > MAX_VALUES) {
    const message = `${count} replicates of ${width} numbers pass the limit of ${MAX_VALUES} numbers. Use fewer replicates.`;
    throw new MidrankError("limit-exceeded", message);
  }
  const report = progressReporter(options, count);
  const backlog = new Backlog(from, count, width);
  const began = performance.now();
  let pool: Pool | undefined;
  try {
    for (let reported = 0; backlog.done < count; reported = backlog.done) {
      // Until a worker is ready, and after the last has failed, the calling thread does the work.
      if (pool?.isBusy) await pool.wait();
      else {
        const pace = workHere(task, input, backlog);
        const size = pool ? 0 : poolSize(options.workers, backlog.untaken, pace, performance.now() - began);
        if (size > 0) {
          const job = { task: task.name, ...packInput(input), width, module: suppliedModule() };
          const source = await loadWorkerSource();
          pool = new Pool(backlog, pace);
          if (source) pool.start(source, job, size);
        }
        if (backlog.done < count) await yieldToEvents();
      }
      if (backlog.done > reported) report(backlog.done);
      else throwIfAborted(options.signal);
    }
  } finally {
    pool?.close();
  }
  return backlog.batch;
}

/** The worker holds a second copy of the estimators, so it is loaded only when needed. A run can do without it. */
const loadWorkerSource = (): Promise<string | undefined> =>
  import("./generated/worker").then(
    ({ workerSource }) => workerSource,
    () => undefined,
  );

function workHere<Input>(task: Task<Input>, input: Input, backlog: Backlog): Pace {
  const began = performance.now();
  const order = backlog.take(backlog.count);
  if (!order) throw new MidrankError("internal", "midrank lost track of its replicates. Please report this.");
  const replicates = fillBatch(task, input, order.first, backlog.outputs(order), SLICE_MILLISECONDS);
  backlog.settle(order, replicates);
  return { replicates, milliseconds: performance.now() - began };
}

/** How many workers to start now. */
function poolSize(workers: number | undefined, remaining: number, pace: Pace, elapsed: number): number {
  if (workers !== undefined) return Math.min(workers, remaining);
  if (elapsed < WARM_UP_MILLISECONDS) return 0;
  const worthwhile = Math.floor((remaining * pace.milliseconds) / pace.replicates / WORTH_A_WORKER_MILLISECONDS);
  return worthwhile < 2 ? 0 : Math.min(worthwhile, remaining, availableCores(), MAX_WORKERS);
}
