// What passes between the calling thread and a worker: numbers, and the names of what the registry holds.
import type { Batch, Task } from "../task";

/** The first message to a worker. It answers with an empty batch once it is ready. */
export interface Job {
  readonly task: string;
  /** The task's input, less its estimators. */
  readonly input: unknown;
  /** The field and the name of each estimator. */
  readonly estimators: readonly (readonly [field: string, name: string])[];
  readonly width: number;
  readonly module: WebAssembly.Module | undefined;
}

/** Every later message. The worker answers with as many of these replicates as it computes in one stint. */
export interface Order {
  readonly first: number;
  readonly count: number;
}

/** `null` says that the worker cannot go on. The calling thread then meets the cause, if it is real, for itself. */
export type Answer = Batch | null;

type Named = Pick<Task, "name">;

const isEstimator = (value: unknown): value is Named =>
  typeof value === "object" && value !== null && "setUp" in value && "name" in value;

export function packInput(input: unknown): Pick<Job, "input" | "estimators"> {
  const estimators = Object.entries(input ?? {}).flatMap(([field, value]) =>
    isEstimator(value) ? [[field, value.name] as const] : [],
  );
  if (estimators.length === 0) return { input, estimators };
  const plain = Object.entries(input ?? {}).filter(([, value]) => !isEstimator(value));
  return { input: Object.fromEntries(plain), estimators };
}

export function unpackInput({ input, estimators }: Job, find: (name: string) => Named): unknown {
  if (estimators.length === 0) return input;
  return Object.assign({}, input, Object.fromEntries(estimators.map(([field, name]) => [field, find(name)])));
}
