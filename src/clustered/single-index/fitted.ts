// Returns to a fit, to evaluate z'beta + eta(x'theta) and its error at new rows.
import { describeValue } from "../../data/messages";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { makeVector, matrixVector, norm, transpose, type Vector } from "../../numeric/matrix";
import { internalOf, type Slot } from "../../results/internals";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import type { Solution } from "./estimation/estimate";
import { Surface } from "./estimation/surface";
import type { SingleIndexProblem } from "./problem";
import { onAxes, tangentsOf } from "./standardized";

export interface Fitted {
  readonly problem: SingleIndexProblem;
  readonly solution: Solution;
}

export const SINGLE_INDEX: Slot<Fitted> = { name: "single-index fit" };

export function singleIndexOf(caller: string, fit: unknown): Fitted {
  const fitted = internalOf(fit, SINGLE_INDEX);
  if (fitted) return fitted;
  const kind = isRecord(fit) && typeof fit.kind === "string" ? fit.kind : undefined;
  const given =
    kind === "singleIndexGee" ? "a saved one, which has no data" : kind ? `one of ${kind}` : describeValue(fit);
  throw new MidrankError("invalid-argument", `${caller} needs a fit of singleIndexGee, not ${given}.`);
}

/** The columns of z and x for some rows, in the user's units. */
export interface NewRows {
  readonly z: readonly Vector[];
  readonly x: readonly Vector[];
}

export interface Evaluation {
  /** In the user's units. */
  readonly estimates: Float64Array;
  /** eta', in standardized units. */
  readonly slopes: Float64Array;
  /** G: each cluster's part of the error of one estimate, in standardized units. The block is reused. */
  shares(row: number): F64s;
  /** In the user's units. Each costs the rows in its window, plus the clusters. */
  standardErrors(): Float64Array;
}

/** With `areKnown`, the errors leave out that of beta and theta. */
export function evaluateAt(arena: Arena, { problem, solution }: Fitted, rows: NewRows, areKnown = false): Evaluation {
  const { position, units, bandwidth } = solution;
  const core = coreKernels();
  const [count, d, p] = [rows.x[0].length, rows.z.length, rows.x.length];
  const [z, x] = [onAxes(arena, rows.z, count, units.linear), onAxes(arena, rows.x, count, units.index)];
  const [points, sums] = [arena.f64(count), arena.f64(count)];
  core.multiplyVector(points, x, count, p, arena.f64From(position.direction));
  const { smoother, size } = new Surface(arena, problem).moveTo(position);
  const { levels, slopes } = smoother.smoothAt(arena, points, bandwidth);
  core.addProduct(sums, levels, z, count, d, arena.f64From(position.slopes), 1);
  // What is left of z and x beside their smooths carries the error of the parameters.
  core.addMultiple(z, levels.part(count), z.length, -1);
  core.addMultiple(x, levels.part(count + z.length), x.length, -1);

  const smoothShares = smoother.sharesOf(arena, arena.f64From(solution.residuals), bandwidth);
  const [influence, gradient] = [arena.f64From(solution.influence), arena.f64(size)];
  const tangents = transpose(tangentsOf(position.direction));
  const shares = (row: number): F64s => {
    const parts = smoothShares(points.get(row));
    if (areKnown) return parts;
    gradient.write(makeVector(d, (j) => z.get(j * count + row)));
    gradient.write(
      matrixVector(
        tangents,
        makeVector(p, (j) => slopes.get(row) * x.get(j * count + row)),
      ),
      d,
    );
    core.addProduct(parts, parts, influence, parts.length, size, gradient, 1);
    return parts;
  };
  const { center, scale } = units.response;
  const estimates = sums.read().map((value) => center + scale * value);
  const standardErrors = (): Float64Array => estimates.map((_, row) => scale * norm(shares(row).read()));
  return { estimates, slopes: slopes.read(), shares, standardErrors };
}
