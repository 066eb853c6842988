// What a scheme decides: which replicates there are, how they are computed, and how they are to be summarised.
import type { RunOptions } from "../replicates/run";
import { runReplicates } from "../replicates/run";
import type { Batch, Task } from "../replicates/task";
import type { ResampleSettings } from "./options";
import type { Run } from "./result/part";
import { requireSmooth, type Subject } from "./subject";
import { type FitInput, outputWidth, type Solver } from "./tasks/input";

/** The replicates of an experiment. */
export interface Source {
  /** Everything but the fit's problem that the replicates depend on. */
  readonly identity: unknown;
  /** Each replicate's output, as `FitInput` describes it. */
  compute(from: number, to: number, options: RunOptions): Promise<Batch>;
}

export interface Experiment
  extends Source,
    Pick<Run, "title" | "total">,
    Partial<Pick<Run, "exact" | "scaleFactor" | "spread" | "isWeighted" | "hasPseudovalues" | "mayBeUnstable">>,
    Partial<Pick<Run, "covariance" | "warnings" | "advice">> {}

export function taskSource<Input extends FitInput>(task: Task<Input>, input: Input): Source {
  const { estimator, problem, basis, coefficients, ...identity } = input;
  return {
    identity,
    compute: (from, to, options) => runReplicates(task, input, { from, to, width: outputWidth(input) }, options),
  };
}

export type SolverSettings = Pick<ResampleSettings, "steps" | "nuisance" | "interval" | "statistic"> & {
  readonly information?: "resampled" | "fixed";
};

/** The engine takes finite steps itself. Otherwise its one step is exact for least squares, and a start for the rest. */
export function chooseSolver(subject: Subject, settings: SolverSettings): Solver {
  const { estimator, handle } = subject;
  const { steps = Infinity, information = "resampled", nuisance, interval, statistic } = settings;
  const covariance = interval !== "studentized" ? "none" : statistic ? "full" : "diagonal";
  const solver: Solver = {
    steps: 0,
    information: "resampled",
    keepsDesign: false,
    refitSteps: steps,
    nuisance,
    covariance,
  };
  if (steps === Infinity) {
    if (!estimator.smooth || !subject.basis()) return solver;
    return { ...solver, steps: 1, refitSteps: handle.isLinear ? 0 : Infinity };
  }
  if (estimator.takesSteps && !estimator.smooth && information === "resampled") return solver;
  const option = estimator.takesSteps ? "information" : "steps";
  requireSmooth(subject, `Option "${option}"`, "Leave it out.");
  const isExact = handle.isLinear && information === "resampled";
  return { ...solver, steps: isExact ? 1 : steps, information, refitSteps: 0 };
}

/** The part of a task's input that describes the fit. Determinant weights need the working design, even without steps. */
export function fitInput(subject: Subject, solver: Solver, isWeighted = false): FitInput {
  const { estimator, problem, coefficients, units, unitCount, clusterUnits } = subject;
  const basis = solver.steps > 0 || isWeighted ? subject.basis() : undefined;
  return { estimator, problem, coefficients, units, unitCount, clusterUnits, basis, solver };
}
