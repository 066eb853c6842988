// The log-rank sums as processes in the residual time, observed and simulated.
import { dot } from "../../numeric/matrix";
import type { Task } from "../../replicates/task";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import { logRankFor, type Slopes } from "./equations";
import { type Perturbation, Perturber } from "./perturbation";

export interface ProcessInput extends Perturbation {
  readonly standardize: boolean;
}

/** Points of k + 1 numbers: a time, and the components after its jump. The next path overwrites it. */
export type Path = F64s;

export class ScoreProcesses {
  private readonly input: ProcessInput;
  private readonly k: number;
  private readonly perturber: Perturber;
  private readonly covariates: F64s;
  private readonly ones: F64s;
  private readonly lowered: F64s;
  private readonly paths: readonly [F64s, F64s, F64s];

  constructor(arena: Arena, input: ProcessInput) {
    const { columns, means, deviations, rows } = input.problem;
    const [n, k] = [rows.length, columns.length];
    [this.input, this.k, this.perturber] = [input, k, new Perturber(arena, input)];
    this.covariates = arena.matrixFrom(columns);
    for (let j = 0; j < k; j++) {
      const [column, unit] = [this.covariates.column(j, n), input.standardize ? deviations[j] : 1];
      coreKernels().shiftAndScale(column, column, n, means[j], 1 / (unit * Math.sqrt(n)));
    }
    [this.ones, this.lowered] = [arena.f64(n).fill(1), arena.f64(n)];
    this.paths = [arena.f64(n * (k + 1)), arena.f64(n * (k + 1)), arena.f64(2 * n * (k + 1))];
  }

  /** What `read` makes of each of the three observed paths. */
  observe<Value>(read: (path: Path, e: number) => Value): Value[] {
    const [estimates, [path]] = [this.estimates(), this.paths];
    return estimates.map((_, e) => read(this.trim(path, this.write(e, estimates, this.ones, path)), e));
  }

  /** The same of a replicate's paths, sum of Q W(v) + R(v; b*) - R(v; b); `undefined` if b* is not found. */
  simulate<Value>(replicate: number, read: (path: Path, e: number) => Value): Value[] | undefined {
    const { perturber, lowered, k } = this;
    const solved = perturber.solve(replicate);
    // The parts W(v) add up to R(v; b), so multipliers of Q - 1 take it off.
    coreKernels().shiftAndScale(lowered, perturber.multipliers, lowered.length, 1, 1);
    const [first, second, sum] = this.paths;
    return solved?.map((_, e) => {
      const [noise, moved] = [
        this.write(e, this.estimates(), lowered, first),
        this.write(e, solved, this.ones, second),
      ];
      return read(this.trim(sum, survivalKernels().addPaths(first, noise, second, moved, k, sum)), e);
    });
  }

  readonly statistic = (path: Path): number =>
    survivalKernels().farthestOnPath(path, path.length / (this.k + 1), this.k);

  private estimates(): Slopes[] {
    return this.input.solution.roots.map(({ slopes }) => slopes);
  }

  private trim(path: F64s, points: number): Path {
    return path.part(0, points * (this.k + 1));
  }

  private write(e: number, slopes: readonly Slopes[], multipliers: F64s, path: F64s): number {
    const { sum, status } = logRankFor(this.perturber.equations, e).moveTo(slopes[e], slopes[0]);
    // Paths at different slopes share a time axis: that of covariates centred at their means.
    const times = [sum.table.times.values, dot(this.input.problem.means, slopes[e])] as const;
    return survivalKernels().writeScorePath(
      ...sum.table.sets,
      ...times,
      status,
      multipliers,
      this.covariates,
      this.k,
      path,
    );
  }
}

export const scoreProcessTask: Task<ProcessInput> = {
  name: "scoreProcessTest",
  setUp(arena, input) {
    const processes = new ScoreProcesses(arena, input);
    return (index, output) => {
      const statistics = processes.simulate(index, processes.statistic);
      if (statistics) output.set(statistics);
      return statistics !== undefined;
    };
  },
};
