import { quote } from "../../data/messages";
import { MidrankError } from "../../error";
import { addVectors, dot, fromColumnMajor, matrixVector } from "../../numeric/matrix";
import { cholesky, solveCholesky } from "../../numeric/solve";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { Subject } from "../subject";
import type { Basis } from "../tasks/input";
import { type Scores, summarizeScores } from "./equations";

/** The solution of the other equations, with one coefficient held. */
export interface Point {
  readonly coefficients: readonly number[];
  readonly scores: Scores;
}

/** Solves for the other coefficients, from `start`. `undefined` if that fails. */
export type Solve = (value: number, start: readonly number[]) => Point | undefined;

const MAX_ITERATIONS = 200;
/** Steps are measured against the whitened residuals. Below the second size, one that stops shrinking is rounding. */
const [CONVERGED, NEARLY] = [1e-11, 1e-5];

/** The estimating function of coefficient j, with the others profiled out and the working correlation held. */
export class Profile {
  readonly estimate: number;
  /** By the sandwich. */
  readonly standardError: number;
  /** The u_i at the fit. */
  readonly values: Float64Array;
  readonly atFit: Point;
  private readonly inverse: number[][];
  private readonly residualSize: number;

  constructor(
    private readonly subject: Subject,
    private readonly basis: Basis,
    private readonly j: number,
  ) {
    const { coefficients, units, unitCount } = subject;
    this.estimate = coefficients[j];
    this.inverse = fromColumnMajor(basis.inverse, coefficients.length);
    this.residualSize = Math.sqrt(dot(basis.residuals, basis.residuals) / units.length);
    const row = this.inverse[j];
    const variance = dot(row, row);
    [this.values, this.atFit] = withArena((arena) => {
      const [direction, values] = [arena.f64(units.length), arena.f64(unitCount)];
      const loadings = arena.f64From(row.map((entry) => entry / variance));
      coreKernels().multiplyVector(direction, arena.f64From(basis.q), units.length, row.length, loadings);
      const residuals = arena.f64From(basis.residuals);
      resamplingKernels().sumByUnit(values, direction, residuals, units.length, 1, arena.i32From(units), unitCount);
      const scores = summarizeScores(values, arena.f64(unitCount).fill(1), arena.f64(4));
      return [values.read(), { coefficients, scores }];
    });
    this.standardError = variance * Math.sqrt(dot(this.values, this.values));
    if (!(this.atFit.scores.spread * Math.sqrt(variance * unitCount) > 1e-9 * this.residualSize)) {
      const message = `The estimating function of ${quote(subject.fit.terms[j])} is the same in every unit, so it cannot be studentized. The fit is exact, or has too few clusters for that term.`;
      throw new MidrankError("degenerate", message);
    }
  }

  /** Runs `work` with a solver, so that several solutions share one copy of the problem. */
  solving<Result>(work: (solve: Solve) => Result): Result {
    return withArena((arena) => work(this.solver(arena)));
  }

  private solver(arena: Arena): Solve {
    const { subject, inverse, j, residualSize } = this;
    const [core, n, k] = [coreKernels(), subject.units.length, inverse.length];
    const linearize = subject.estimator.smooth?.(arena, subject.problem);
    const [design, q, z, direction] = [arena.f64(n * k), arena.f64(n * k), arena.f64(n), arena.f64(n)];
    const [rotation, matrix, vector] = [arena.f64From(this.basis.inverse), arena.f64(k * k), arena.f64(k)];
    const [units, values] = [arena.i32From(subject.units), arena.f64(subject.unitCount)];
    const [ones, moments] = [arena.f64(subject.unitCount).fill(1), arena.f64(4)];

    /** The scoring step that moves coefficient j by `distance`, and the combination of the equations that it leaves. */
    const constrainedStep = (at: readonly number[], distance: number) => {
      if (!linearize?.(at, design, z)) return undefined;
      core.multiplyMatrix(q, design, n, k, rotation, k);
      core.gramMatrix(matrix, q, n, k);
      core.multiplyTransposed(vector, q, n, k, z);
      const factor = cholesky(fromColumnMajor(matrix.read(), k));
      if (!factor) return undefined;
      const [free, along] = [solveCholesky(factor, vector.read()), solveCholesky(factor, inverse[j])];
      const variance = dot(inverse[j], along);
      const loadings = along.map((entry) => entry / variance);
      return { step: addVectors(free, loadings, distance - dot(inverse[j], free)), loadings };
    };

    return (value, start) => {
      let [at, retreat, previous] = [start, start, Infinity];
      for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const next = constrainedStep(at, value - at[j]);
        if (!next) {
          if (at === retreat) return undefined;
          at = at.map((entry, l) => (entry + retreat[l]) / 2);
          continue;
        }
        const size = Math.sqrt(dot(next.step, next.step)) / residualSize;
        if (at[j] === value && (size < CONVERGED || (size < NEARLY && size >= previous))) {
          core.multiplyVector(direction, q, n, k, vector.write(next.loadings));
          resamplingKernels().sumByUnit(values, direction, z, n, 1, units, values.length);
          return { coefficients: at, scores: summarizeScores(values, ones, moments) };
        }
        [retreat, previous] = [at, size];
        at = addVectors(at, matrixVector(inverse, next.step)).with(j, value);
      }
      return undefined;
    };
  }
}
