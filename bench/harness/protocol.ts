/** How every side is timed, in seconds. The runners for Node, R and Python all follow it. */
export const SCHEDULE = {
  /** A first call that takes longer than this is the measurement. */
  slow: 2,
  /** Calls, the first included, are not counted until this much time has passed. */
  warmUp: 0.4,
  /** Calls are timed in batches of about this length, well above the resolution of the clocks. */
  batch: 0.06,
  /** Batches are run for this long, and at least `batches` of them. The median is reported. */
  budget: 0.5,
  batches: 3,
} as const;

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
