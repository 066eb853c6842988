import type { Draws } from "../../harness/draws";

export interface ErrorLaw {
  /** An error with mean 0. */
  draw(draws: Draws): number;
  /** What is written down of a response. */
  record(value: number): number;
  readonly median: number;
}

const normal: ErrorLaw = { draw: (draws) => draws.normal(), record: (value) => value, median: 0 };

export const ERROR_LAWS = {
  normal,
  t3: { ...normal, draw: (draws) => draws.t(3) },
  skewed: { ...normal, draw: (draws) => draws.exponential() - 1, median: Math.LN2 - 1 },
  // To whole numbers: the step is as large as the errors' standard deviation.
  rounded: { ...normal, record: Math.round },
} satisfies Record<string, ErrorLaw>;
