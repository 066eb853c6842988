// A nonlinear function of the parameters on fixed rows, with its Jacobian.
import { listNames } from "../../data/messages";
import { firstNotFinite } from "../../data/vector";
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import { orthonormalize } from "../../numeric/orthonormal";
import { withArena } from "../../wasm/arena";
import { nonlinearKernels } from "../../wasm/generated/nonlinear";
import { type Callbacks, callGradient, callModel } from "./callbacks";
import type { Program } from "./compile";

/** Plain data, unless the model is the user's function. */
export interface NonlinearPredictor {
  readonly curve: Program | Callbacks;
  readonly n: number;
  readonly inputs: readonly Float64Array[];
  /** The names of the parameters. */
  readonly terms: readonly string[];
}

/** The model at `theta`, and the columns of its Jacobian. They need not be finite. */
export interface Tangent {
  readonly theta: readonly number[];
  readonly values: Float64Array;
  readonly jacobian: readonly Float64Array[];
}

/** A column of a Jacobian is dependent when less than this share of it is new. Differences are no more exact. */
export const JACOBIAN_ALIASING = 1e-7;

/** The values, then the derivatives in the first k parameters. */
function run(program: Program, { n, inputs }: NonlinearPredictor, theta: readonly number[], k: number): Float64Array[] {
  return withArena((arena) => {
    const [kernels, output, { code, constants, depth }] = [nonlinearKernels(), arena.f64(n * (k + 1)), program];
    kernels.runProgram(
      arena.i32(code.length).write(code),
      code.length / 2,
      arena.f64From(constants),
      arena.matrixFrom(inputs),
      n,
      arena.f64From(theta),
      k,
      output,
      arena.bytes(kernels.programBytes(depth, k)),
    );
    return Array.from({ length: k + 1 }, (_, j) => output.column(j, n).read());
  });
}

export function tangentAt(predictor: NonlinearPredictor, theta: readonly number[]): Tangent {
  const { curve } = predictor;
  const [values, ...jacobian] =
    "code" in curve
      ? run(curve, predictor, theta, theta.length)
      : [callModel(curve, predictor, theta), ...callGradient(curve, predictor, theta)];
  return { theta, values, jacobian };
}

/** The predictor on some of its rows, which may repeat. */
export const predictorAtRows = (predictor: NonlinearPredictor, rows: Int32Array): NonlinearPredictor => ({
  ...predictor,
  n: rows.length,
  inputs: predictor.inputs.map((values) => takeRows(values, rows)),
});

export const isFiniteTangent = ({ values, jacobian }: Tangent): boolean =>
  [values, ...jacobian].every((column) => firstNotFinite(column) < 0);

/** The parameters whose derivatives vanish or are combinations of earlier ones. */
export const dependentParameters = ({ values, jacobian }: Tangent): readonly number[] =>
  withArena(
    (arena) =>
      orthonormalize(arena, arena.matrixFrom(jacobian), values.length, { center: false, aliasing: JACOBIAN_ALIASING })
        .aliased,
  );

/** Says what is not finite and in which of the user's rows, if anything is. */
export function describeNotFinite(tangent: Tangent, terms: readonly string[], kept: Int32Array): string | undefined {
  for (const [j, column] of [tangent.values, ...tangent.jacobian].entries()) {
    const at = firstNotFinite(column);
    if (at < 0) continue;
    const subject = j === 0 ? "The model" : `The model's derivative in ${listNames([terms[j - 1]])}`;
    return `${subject} is ${Number.isNaN(column[at]) ? "not a number" : "infinite"} in row ${kept[at]}`;
  }
  return undefined;
}

/** The tangent at the starting values, which must be finite and of full rank. */
export function startingTangent(predictor: NonlinearPredictor, start: readonly number[], kept: Int32Array): Tangent {
  const { n, terms } = predictor;
  if (n <= terms.length) {
    const message = `A model with ${terms.length} parameters needs more complete rows than that, but has ${n}.`;
    throw new MidrankError("too-few-observations", message);
  }
  const tangent = tangentAt(predictor, start);
  const fault = describeNotFinite(tangent, terms, kept);
  if (fault)
    throw new MidrankError("invalid-option", `${fault} at the starting values. Change "start", or remove the row.`);
  const dependent = dependentParameters(tangent).map((j) => terms[j]);
  if (dependent.length === 0) return tangent;
  throw new MidrankError(
    "singular",
    `At the starting values, ${listNames(dependent)} either cannot move the model or can only do what the other parameters do. Change "start", or use fewer parameters.`,
  );
}
