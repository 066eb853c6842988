/** The kind of fault. Codes are stable; messages may be reworded. */
export type ErrorCode =
  /** Empty, ragged, infinite or non-numeric data, or a value outside the model's range. */
  | "invalid-data"
  /** A missing value where none is allowed. */
  | "missing-value"
  /** A formula or expression that cannot be parsed, or that the model cannot use. */
  | "invalid-formula"
  /** A column, term or level that does not exist. */
  | "unknown-name"
  /** An unknown option, a value that is not allowed, or options that exclude each other. */
  | "invalid-option"
  /** An argument of the wrong kind, such as a fit that the function does not take. */
  | "invalid-argument"
  /** Too few rows, groups, clusters or events. */
  | "too-few-observations"
  /** Aliased columns, or a matrix that has no inverse. */
  | "singular"
  /** The quantity does not exist for these data: a constant sample, a zero scale, no root. */
  | "degenerate"
  /** An iteration failed and left nothing to return. */
  | "not-converged"
  /** Input past a stated limit. */
  | "limit-exceeded"
  /** A CSV file that is malformed or ambiguous. */
  | "invalid-csv"
  /** A saved fit or resample part that is damaged, foreign or too new. */
  | "invalid-saved-result"
  /** The caller's `signal` was aborted. */
  | "aborted"
  /** The host cannot run WebAssembly, or lacks an optional package. */
  | "unavailable"
  /** A fault in midrank itself. */
  | "internal";

/**
 * The error that midrank throws. Its message names the cause and the way out.
 *
 * @example
 * ```ts
 * try {
 *   rankRegression("y ~ dose", { x: [1, 2, 3], y: [2, 4, 7] });
 * } catch (error) {
 *   if (error instanceof MidrankError) console.log(error.code); // "unknown-name"
 * }
 * ```
 */
export class MidrankError extends Error {
  /** Tells the error apart where `instanceof` cannot, as in a log. */
  override readonly name = "MidrankError";
  /** The kind of fault. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
