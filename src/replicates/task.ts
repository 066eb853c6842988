import { type ErrorCode, MidrankError } from "../error";
import { type Arena, withArena } from "../wasm/arena";

/**
 * Writes replicate `index` to `output`, and returns whether it succeeded. It is a pure function of the
 * index: draw from stream `index` of the seed. Throwing a `MidrankError` about the data is failing.
 */
export type Replicate = (index: number, output: Float64Array) => boolean;

/**
 * A long run of independent replicates. List it in src/worker/registry.ts. Its `Input` is plain data,
 * except that a field may be an `Estimator` of the registry, which travels by name.
 */
export interface Task<Input = unknown> {
  /** Unique in the registry. */
  readonly name: string;
  /** Copies the input in and reserves buffers. It runs again for each batch, on any thread. */
  setUp(arena: Arena, input: Input): Replicate;
}

/** The outputs of consecutive replicates. */
export interface Batch {
  /** `width` numbers for each replicate, failed or not. */
  readonly values: Float64Array;
  /** 1 for each replicate that succeeded. */
  readonly succeeded: Uint8Array;
}

/** Errors that are no property of one replicate's data, and so end the run. */
const FATAL: readonly ErrorCode[] = ["internal", "unavailable", "aborted", "limit-exceeded", "invalid-option"];

/** The result of `work`, or `undefined` if it throws a `MidrankError` about the data that it was given. */
export function unlessFailed<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof MidrankError && !FATAL.includes(error.code)) return undefined;
    throw error;
  }
}

/** A costly set-up is repeated only after this many times its cost in useful work. */
const WORK_PER_SET_UP = 8;

/**
 * Fills `batch`, whose first replicate is `first`, until it is full or about `milliseconds` have
 * passed. Returns the number of replicates done, at least one.
 */
export function fillBatch<Input>(
  task: Task<Input>,
  input: Input,
  first: number,
  batch: Batch,
  milliseconds = Number.POSITIVE_INFINITY,
): number {
  const count = batch.succeeded.length;
  const output = new Float64Array(batch.values.length / count);
  return withArena((arena) => {
    const began = performance.now();
    const replicate = task.setUp(arena, input);
    let checked = performance.now();
    const deadline = checked + Math.max(milliseconds, WORK_PER_SET_UP * (checked - began));
    // Reading the clock costs more than the cheapest replicates.
    for (let done = 0, stride = 1; ; ) {
      for (const end = Math.min(count, done + stride); done < end; done++) {
        batch.succeeded[done] = unlessFailed(() => replicate(first + done, output)) ? 1 : 0;
        if (batch.succeeded[done]) batch.values.set(output, done * output.length);
      }
      const now = performance.now();
      if (done === count || now > deadline) return done;
      stride = now - checked < 0.5 ? Math.min(2 * stride, 256) : 1;
      checked = now;
    }
  });
}

export function emptyBatch(count: number, width: number): Batch {
  return { values: new Float64Array(count * width), succeeded: new Uint8Array(count) };
}

/** The outputs of the replicates that succeeded, a row each. */
export function usableRows({ values, succeeded }: Batch): number[][] {
  const width = values.length / succeeded.length;
  const rows: number[][] = [];
  for (let s = 0; s < succeeded.length; s++) {
    if (!succeeded[s]) continue;
    const row = new Array<number>(width);
    for (let j = 0; j < width; j++) row[j] = values[s * width + j];
    rows.push(row);
  }
  return rows;
}
