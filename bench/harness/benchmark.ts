import { type Draws, seededDraws } from "./draws";

/** The dimensions of a problem. `n` is its number of rows or points. */
export type Size = { readonly n: number } & Readonly<Record<string, number>>;

/**
 * What every side is given. R and Python see each entry, and each dimension of the size, as a variable: strings as a
 * factor, rows of numbers as a matrix. In R, `data` is also a data frame of the vectors that are as long as the first.
 */
export type Data = Readonly<Record<string, Float64Array | readonly number[] | readonly string[] | readonly number[][]>>;

/** One value for all sizes, or a value for some. */
export type PerSize<S> = number | ((size: S) => number | undefined);

/** Code for R or Python. Only `call` is timed. */
export interface Script {
  /** R packages to attach, or Python modules to import. */
  readonly packages?: readonly string[];
  readonly setup?: string;
  /** In Python, one expression. */
  readonly call: string;
  /** An expression in `result`, the value of the call, to compare with our figure. */
  readonly figure?: string;
}

/** Does any work that should not be timed, and returns the call that should. */
export type Call<S, D, Result> = (data: D, size: S) => () => Result | Promise<Result>;

export type Peer<S = Size, D = Data> = {
  readonly name: string;
  /** The least acceptable ratio of the peer's time to ours: 20 is "20 times faster", 1 / 3 is "within 3 times". */
  readonly target?: PerSize<S>;
  readonly skip?: (size: S) => boolean;
} & ({ readonly r: Script } | { readonly python: Script } | { readonly ours: Call<S, D, unknown> });

/** A number that tells how good a result is, such as an objective. Lower is better. */
export interface Figure<Result> {
  readonly name: string;
  readonly of: (result: Result) => number;
  /** By how much ours may exceed a peer's, relative to its size. Default 1e-6. */
  readonly tolerance?: number;
  readonly atMost?: number;
}

export interface Benchmark<S = Size, D = Data, Result = unknown> {
  readonly name: string;
  /** In increasing order; they include the usual size and ten times that. */
  readonly sizes: readonly S[];
  readonly data: (size: S, draws: Draws) => D;
  readonly ours: Call<S, D, Result>;
  readonly peers?: readonly Peer<S, D>[];
  readonly figure?: Figure<Result>;
  /** The most that our time may be multiplied by when `n` is multiplied by ten, from the size before. */
  readonly maxGrowth?: PerSize<S>;
  /** The most bytes that our call may need beyond its input. */
  readonly maxMemory?: PerSize<S>;
  /** Wall time is for calls that use workers or other processes. Default "cpu". */
  readonly clock?: "cpu" | "wall";
  /** Seconds after which a side is stopped. Default 300. */
  readonly timeout?: number;
  /** Makes one untimed call first, even if it is slow. */
  readonly rehearsed?: boolean;
}

/** Declares a benchmark. A file in bench/suites exports an array of them as its default. */
export function benchmark<S extends Size, D extends Data, Result>(definition: Benchmark<S, D, Result>): Benchmark {
  // The harness hands each function only what the others of the same benchmark made, so it can forget the types.
  return definition as unknown as Benchmark;
}

export function atSize(value: PerSize<Size> | undefined, size: Size): number | undefined {
  return typeof value === "function" ? value(size) : value;
}

/** The same numbers in every process. */
export function dataOf(definition: Benchmark, size: Size): Data {
  return definition.data(size, seededDraws(1));
}

export async function loadSuite(name: string): Promise<readonly Benchmark[]> {
  return (await import(new URL(`../suites/${name}.ts`, import.meta.url).href)).default;
}
