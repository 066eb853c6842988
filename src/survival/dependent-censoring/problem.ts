import type { Columns } from "../../numeric/design-basis";
import type { FirstStageModel } from "./types";

export const CONTROL = "(Control)";

export interface FirstStageProblem {
  readonly model: FirstStageModel;
  /** The confounded variable, as 0 and 1 unless the model is linear and it is numeric. */
  readonly z: Float64Array;
  readonly name: string;
  /** The exogenous columns, and then the instruments. */
  readonly design: Columns;
}

/** Both steps, as plain numbers. */
export interface Problem {
  /** Log times. */
  readonly y: Float64Array;
  readonly status: Int32Array;
  /** Without the control function. */
  readonly design: Columns;
  readonly control?: Float64Array;
  readonly firstStage?: FirstStageProblem;
  readonly correlation: "estimate" | number;
  readonly variance: "sandwich" | "model";
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** The columns of a design, with that of its intercept. */
export function withIntercept({ n, columns, intercept }: Omit<Columns, "names">): readonly ArrayLike<number>[] {
  return intercept ? [new Float64Array(n).fill(1), ...columns] : columns;
}
