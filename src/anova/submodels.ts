import { dispersionDrop, type FullFit } from "../linear/hypotheses/drop";
import { embed } from "../linear/hypotheses/reduction";
import { spannedSlopes } from "../linear/hypotheses/subspace";
import type { RankEstimate } from "../linear/rank-regression/estimate";
import { loadProblem } from "../linear/working/problem";
import { addVectors, dot, matrixVector } from "../numeric/matrix";
import { crossVector } from "../numeric/tall";
import { once } from "../results/internals";
import { scoreTable } from "../scores/table";
import type { Arena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import type { Effect } from "./effects";

/** A set of effects, measured against the full model. */
export interface Submodel {
  /** The number of slopes. */
  readonly rank: number;
  /** Its dispersion less the full model's. */
  excess(): number;
  /** The same for the residual sum of squares. */
  readonly excessSquares: number;
}

/** Coordinates carry the rounding of Q, which a covariate far from zero magnifies. */
const ALIASING = 1e-6;

/** The submodels of one fit, as subspaces of its orthonormal basis. It lasts as long as its arena. */
export class Submodels {
  /** The full model's residual sum of squares under least squares. */
  readonly residualSquares: number;
  private readonly full: FullFit;
  private readonly projection: number[];
  private readonly coordinates: number[][][];
  private readonly known = new Map<string, Submodel>();

  constructor(
    arena: Arena,
    { problem, coordinates, residuals }: RankEstimate,
    private readonly effects: readonly Effect[],
  ) {
    const [core, { n }, { q, y, slopes }] = [coreKernels(), problem, loadProblem(arena, problem)];
    this.full = {
      q,
      y,
      coordinates,
      scores: scoreTable(arena, problem.scores, n),
      residuals: arena.f64From(residuals),
    };
    const column = arena.f64(n);
    this.coordinates = effects.map((effect) =>
      Array.from({ length: effect.width }, (_, k) => [
        core.sumValues(column.write(effect.column(k)), n) / Math.sqrt(n),
        ...crossVector(q, column),
      ]),
    );
    core.shiftAndScale(column, y, n, core.sumValues(y, n) / n, 1);
    this.projection = crossVector(q, column);
    core.addProduct(column, column, q, n, slopes, arena.f64From(this.projection), -1);
    this.residualSquares = core.dotProduct(column, column, n);
  }

  /** The model of the effects that `includes`. Its dispersion is found on demand, and once. */
  of(includes: (effect: Effect, index: number) => boolean): Submodel {
    const flags = this.effects.map(includes);
    const known = this.known.get(`${flags}`);
    if (known) return known;
    const slopes = this.projection.length;
    const basis = spannedSlopes(this.coordinates.filter((_, k) => flags[k]).flat(), slopes, ALIASING);
    const lost = addVectors(this.projection, embed(basis, matrixVector(basis, this.projection), slopes), -1);
    const excess = once(() => (basis.length < slopes ? dispersionDrop(this.full, basis) : 0));
    const submodel = { rank: basis.length, excess, excessSquares: dot(lost, lost) };
    this.known.set(`${flags}`, submodel);
    return submodel;
  }
}
