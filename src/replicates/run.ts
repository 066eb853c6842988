import { type ProgressOptions, progressOptions, type SeedOptions, seedOptions } from "../data/common-options";
import { integer, type OptionSpec, type Schema } from "../data/options";
import { MidrankError } from "../error";
import { progressReporter } from "./progress";
import { type Batch, emptyBatch, fillBatch, type Task } from "./task";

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
const SLICE_MILLISECONDS = 20;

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
  const batch = emptyBatch(count, width);
  for (let done = 0; done < count; ) {
    if (done > 0) await new Promise((resolve) => setTimeout(resolve));
    const rest = { values: batch.values.subarray(done * width), succeeded: batch.succeeded.subarray(done) };
    done += fillBatch(task, input, from + done, rest, SLICE_MILLISECONDS);
    report(done);
  }
  return batch;
}
