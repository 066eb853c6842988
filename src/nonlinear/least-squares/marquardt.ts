// Levenberg-Marquardt on a QR of the Jacobian, with the scaling of Moré (1978) and the damping of Nielsen (1999).
import { addVectors, diagonalMatrix, dot, matrixVector, norm, toColumnMajor, transpose } from "../../numeric/matrix";
import { orthonormalize, type Triangle } from "../../numeric/orthonormal";
import { crossVector, scaleRows } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { isFiniteTangent, JACOBIAN_ALIASING, type Tangent, tangentAt } from "../predictor/predictor";
import type { CurveProblem, Outcome, Path } from "../regression";

/** The linearised problem at a point: minimise |projection - r step|. */
interface Local extends Pick<Triangle, "r" | "inverse"> {
  readonly tangent: Tangent;
  /** Q' residuals. */
  readonly projection: number[];
  /** The length of the residuals, and how much of it may be rounding. */
  readonly length: number;
  readonly rounding: number;
}

const FIRST_DAMPING = 1e-6;
/** The factor of the damping doubles at each refusal, so this many leave no step at all. */
const MAX_TRIES = 16;

/** `undefined` unless the Jacobian is finite and of full rank. */
function linearize({ y, rootWeights }: CurveProblem, tangent: Tangent): Local | undefined {
  if (!isFiniteTangent(tangent)) return undefined;
  return withArena((arena) => {
    const [core, n] = [coreKernels(), y.length];
    const [jacobian, residuals, fitted] = [
      arena.matrixFrom(tangent.jacobian),
      arena.f64From(y),
      arena.f64From(tangent.values),
    ];
    core.addMultiple(residuals, fitted, n, -1);
    const roots = rootWeights && arena.f64From(rootWeights);
    if (roots) for (const block of [jacobian, residuals, fitted]) scaleRows(block, block, roots);
    const { q, r, inverse, aliased } = orthonormalize(arena, jacobian, n, {
      center: false,
      aliasing: JACOBIAN_ALIASING,
    });
    if (aliased.length > 0) return undefined;
    const length = Math.sqrt(core.compensatedDot(residuals, residuals, n));
    const rounding = 4 * Number.EPSILON * (length + Math.sqrt(core.dotProduct(fitted, fitted, n)));
    return { tangent, r, inverse, length, rounding, projection: crossVector(q, residuals) };
  });
}

/** Minimises |projection - r step|^2 + damping |scales * step|^2. */
function dampedStep({ r, inverse, projection }: Local, scales: readonly number[], damping: number): number[] {
  if (damping === 0) return matrixVector(inverse, projection);
  return withArena((arena) => {
    const stacked = toColumnMajor([...r, ...diagonalMatrix(scales.map((scale) => Math.sqrt(damping) * scale))]);
    const basis = orthonormalize(arena, arena.f64From(stacked), 2 * r.length, { center: false });
    if (basis.aliased.length > 0) return matrixVector(inverse, projection);
    return matrixVector(basis.inverse, crossVector(basis.q, arena.f64From([...projection, ...scales.map(() => 0)])));
  });
}

/** The fall of the sum of squares over the predicted one; `undefined` when both are lost in rounding. */
function gainOf(from: Local, to: Local, step: readonly number[]): number | undefined {
  const move = matrixVector(from.r, step);
  const predicted = 2 * dot(move, from.projection) - dot(move, move);
  const [fall, noise] = [(from.length - to.length) * (from.length + to.length), 2 * from.length * from.rounding];
  return predicted <= noise && Math.abs(fall) <= 2 * noise ? undefined : fall / Math.abs(predicted);
}

/** Minimises the sum of squares from `start`. `undefined` if the model is degenerate there. */
export function marquardt(problem: CurveProblem, start: Tangent): Path | undefined {
  const first = linearize(problem, start);
  if (!first) return undefined;
  const history: number[][] = [];
  let [local, damping, scales] = [first, 0, start.theta.map(() => 0)];

  /** Takes one step, or says why there is none. */
  const advance = (): Outcome | undefined => {
    let metDegeneracy = false;
    scales = transpose(local.r).map((column, j) => Math.max(scales[j], norm(column)));
    for (let tries = 0, factor = 2; tries < MAX_TRIES; tries++, factor *= 2) {
      const step = dampedStep(local, scales, damping);
      const theta = addVectors(local.tangent.theta, step);
      const next = linearize(problem, tangentAt(problem.predictor, theta));
      metDegeneracy ||= !next;
      // So near the minimum, only the gradient can tell better from worse.
      const gain = next && (gainOf(local, next, step) ?? (norm(next.projection) < norm(local.projection) ? 0.5 : 0));
      if (next && gain !== undefined && gain > 0) {
        const excess = 2 * gain - 1;
        damping = (gain < 0.25 ? damping || FIRST_DAMPING : damping) * Math.max(0.1, 1 - excess * excess * excess);
        local = next;
        history.push(theta);
        return undefined;
      }
      damping = Math.max(damping * factor, FIRST_DAMPING);
    }
    return metDegeneracy ? "degenerate" : "stalled";
  };

  let outcome: Outcome | undefined;
  while (!outcome) {
    if (norm(local.projection) <= Math.max(problem.tolerance * local.length, local.rounding)) outcome = "converged";
    else outcome = history.length < problem.maxIterations ? advance() : "exhausted";
  }
  return { tangent: local.tangent, history, outcome };
}
