/** How every side is timed, in seconds. The runners for Node, R and Python all follow it. */
export const SCHEDULE = {
  /** A first call that takes longer than this is the measurement. */
  slow: 2,
  /** Calls, the first included, are not counted until this much time has passed. */
  warmUp: 0.6,
  /** Calls are timed in batches of about this length, well above the resolution of the clocks. */
  batch: 0.06,
  /** Batches are run for this long, and at least `batches` of them. The median is reported. */
  budget: 0.5,
  batches: 3,
} as const;

/**
 * V8 optimises a function only after thousands of calls, and its compiler's threads count as CPU time. So in Node a
 * call shorter than `quick` seconds is warmed up for this many calls, or this many seconds if that comes first.
 */
export const COMPILATION = { quick: 0.02, calls: 20_000, seconds: 5 } as const;

export interface Measurement {
  /** For one call. */
  readonly seconds: number;
  /** By how much the first call raised the peak of resident memory; `null` where the system does not tell. */
  readonly bytes: number | null;
  readonly figure: number | null;
}

/** Why there is no measurement. */
export interface Failure {
  readonly failure: string;
  /** How to install what is missing. */
  readonly advice?: string;
}

export type Outcome = Measurement | Failure;

/** A runner prints this, then its measurement as JSON, on one line. */
export const MARKER = "MEASURED ";

/** A runner's exit status when a package is not installed. */
export const MISSING_PACKAGE = 3;
