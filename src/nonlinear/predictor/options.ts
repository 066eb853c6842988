import { callback, either, number, numbers, record, type Schema, type Settings } from "../../data/options";

/** The value of a nonlinear model at one row of x. */
export type NonlinearFunction = (row: number[], theta: number[]) => number;

/** Its derivative in each parameter. */
export type NonlinearGradient = (row: number[], theta: number[]) => ArrayLike<number>;

/** What makes a predictor nonlinear. */
export interface NonlinearOptions {
  /**
   * The parameters and their starting values. Its keys become the fit's `terms`, in their order. With `model` it may be
   * an array, whose terms are `theta1`, `theta2`, ...
   */
  readonly start: Readonly<Record<string, number>> | ArrayLike<number>;
  /** With `{ x, y }`, the model in place of a formula. */
  readonly model?: NonlinearFunction;
  /** The derivatives of `model`. Default: central differences. */
  readonly gradient?: NonlinearGradient;
}

export const nonlinearOptions = () =>
  ({
    start: either(record(number()), numbers()).required(),
    model: callback<NonlinearFunction>("a function (row, theta) => number"),
    gradient: callback<NonlinearGradient>("a function (row, theta) => derivatives"),
  }) satisfies Schema<NonlinearOptions>;

export type NonlinearSettings = Settings<typeof nonlinearOptions>;
