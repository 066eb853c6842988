// A model that the user wrote as a function. It gets arrays of its own, and its exceptions pass through.
import { describeValue } from "../../data/messages";
import { isList } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { NonlinearFunction, NonlinearGradient } from "./options";

export interface Callbacks {
  readonly model: NonlinearFunction;
  readonly gradient: NonlinearGradient | undefined;
  /** The starting values, which give a parameter near zero its scale. */
  readonly start: readonly number[];
}

interface Inputs {
  readonly n: number;
  readonly inputs: readonly Float64Array[];
}

/** The cube root of the precision balances the rounding and the truncation of a central difference. */
const RELATIVE_STEP = 6e-6;

function requireNumber(value: unknown, option: string): number {
  if (typeof value === "number") return value;
  throw new MidrankError("invalid-option", `Option "${option}" gave ${describeValue(value)} where a number is needed.`);
}

export function callModel({ model }: Callbacks, { n, inputs }: Inputs, theta: readonly number[]): Float64Array {
  const [values, own] = [new Float64Array(n), [...theta]];
  for (let i = 0; i < n; i++) {
    const row = inputs.map((column) => column[i]);
    values[i] = requireNumber(model(row, own), "model");
  }
  return values;
}

function centralDifference(callbacks: Callbacks, rows: Inputs, theta: readonly number[], j: number): Float64Array {
  const step = RELATIVE_STEP * (Math.max(Math.abs(theta[j]), Math.abs(callbacks.start[j])) || 1);
  const [above, below] = [theta[j] + step, theta[j] - step];
  const lower = callModel(callbacks, rows, theta.with(j, below));
  return callModel(callbacks, rows, theta.with(j, above)).map((upper, i) => (upper - lower[i]) / (above - below));
}

/** The columns of the Jacobian. */
export function callGradient(callbacks: Callbacks, rows: Inputs, theta: readonly number[]): Float64Array[] {
  const { gradient } = callbacks;
  if (!gradient) return theta.map((_, j) => centralDifference(callbacks, rows, theta, j));
  const [columns, own] = [theta.map(() => new Float64Array(rows.n)), [...theta]];
  for (let i = 0; i < rows.n; i++) {
    const row = rows.inputs.map((column) => column[i]);
    const derivatives: unknown = gradient(row, own);
    if (!isList(derivatives) || derivatives.length !== theta.length) {
      const message = `Option "gradient" must give an array with one number for each of the ${theta.length} parameters, but gave ${describeValue(derivatives)}.`;
      throw new MidrankError("invalid-option", message);
    }
    for (let j = 0; j < theta.length; j++) columns[j][i] = requireNumber(derivatives[j], "gradient");
  }
  return columns;
}
