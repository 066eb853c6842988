// Solutions of the estimating equations with a random right side (Parzen, Wei and Ying 1994).
import { addVectors, matrixVector } from "../../numeric/matrix";
import { crossVector } from "../../numeric/tall";
import { Random } from "../../replicates/random";
import type { Task } from "../../replicates/task";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { type Equations, equationsOf, LIN_ROBINS_WEI, type Slopes } from "./equations";
import type { Solution } from "./estimate";
import type { Problem } from "./problem";
import { fewestKept, solveEquation } from "./search";

/** In widths. The error is small beside the spread of the replicates. */
const TOLERANCE = 0.01;

export interface Perturbation {
  readonly problem: Problem;
  readonly solution: Solution;
  readonly seed: number;
  /** The multipliers of each replicate in turn, in the data's order. Without it they are normal draws. */
  readonly plan?: Float64Array;
  readonly isLinear: boolean;
}

export class Perturber {
  readonly equations: Equations;
  /** Q, of the last replicate. */
  readonly multipliers: F64s;
  private readonly input: Perturbation;
  private readonly parts: F64s;
  private readonly random: Random;

  constructor(arena: Arena, input: Perturbation) {
    this.input = input;
    this.equations = equationsOf(arena, input.problem);
    this.multipliers = arena.f64(input.problem.rows.length);
    this.parts = arena.f64From(input.solution.parts);
    this.random = new Random(arena, input.seed);
  }

  /** The three sets of slopes at which the functions equal minus the sum of W Q; `undefined` if any is not found. */
  solve(replicate: number): Slopes[] | undefined {
    const { solution, isLinear } = this.input;
    const offsets = crossVector(this.parts, this.draw(replicate));
    const changes = matrixVector(solution.gain, offsets);
    const k = offsets.length / 3;
    const solved: Slopes[] = [];
    for (const [e, { slopes, converged, tangent, kept }] of solution.roots.entries()) {
      const [offset, change] = [offsets, changes].map((values) => values.slice(e * k, (e + 1) * k));
      const start = addVectors(slopes, change, -1);
      const search = { start, terminal: solved[0] ?? start, tangent, offset, tolerance: TOLERANCE };
      const fewest = e === LIN_ROBINS_WEI ? fewestKept(kept, k) : 0;
      const end =
        isLinear || !converged ? start : solveEquation(this.equations[e], { ...search, fewestKept: fewest }).slopes;
      if (!end) return undefined;
      solved.push(end);
    }
    return solved;
  }

  private draw(replicate: number): F64s {
    const { plan, problem } = this.input;
    if (!plan) return this.random.restart(replicate).fillNormal(this.multipliers);
    const { rows } = problem;
    for (let i = 0; i < rows.length; i++) this.multipliers.set(i, plan[replicate * rows.length + rows[i]]);
    return this.multipliers;
  }
}

export const perturbationTask: Task<Perturbation> = {
  name: "perturbationRefit",
  setUp(arena, input) {
    const perturber = new Perturber(arena, input);
    return (index, output) => {
      const solved = perturber.solve(index);
      if (solved) output.set(solved.flat());
      return solved !== undefined;
    };
  },
};
