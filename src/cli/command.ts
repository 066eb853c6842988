import type { AnySchema } from "../data/options";
import type { Data } from "../data/shapes";
import type { Result } from "../results/types";

/** A function that takes a formula, as the command line offers it. Its flags come from its options. */
export interface Command {
  readonly run: (formula: string, data: Data, options: never) => Result;
  readonly options: () => AnySchema;
  /** One line for the list of commands. */
  readonly about: string;
  /** A formula and flags for --help. The tests run it on test/cli/trial.ts, whose columns it must use. */
  readonly example: readonly [formula: string, ...flags: string[]];
}

/** `rankRegression` as `rank-regression`. */
export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
