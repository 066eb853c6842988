import { groupCodes } from "../../data/factor";
import { seededFolds } from "../../replicates/random";
import type { RunOptions } from "../../replicates/run";
import { usableRows } from "../../replicates/task";
import { chooseSolver, fitInput, type SolverSettings, type Source, taskSource } from "../experiment";
import { accelerationOf, DELETED_GROUPS, GROUPS_STREAM, MAX_DELETIONS } from "../intervals";
import type { ResampleSettings } from "../options";
import type { Target } from "../statistic";
import type { Subject } from "../subject";
import { deletionTask } from "../tasks/deletion";
import type { Subsets } from "../tasks/subsets";

const deletesOne = (subsets: Subsets): boolean =>
  subsets.kind === "listed"
    ? subsets.sets.offsets.every((offset, s) => offset === s)
    : subsets.sizes.every((size) => size === 1);

/** The fit without each of the subsets. */
export function deletionSource(
  subject: Subject,
  subsets: Subsets,
  settings: SolverSettings,
  isWeighted: boolean,
): Source {
  const { handle, isClustered, units, unitCount } = subject;
  const members = isClustered ? groupCodes(units, unitCount) : undefined;
  const known = settings.steps === 1 && !isClustered && deletesOne(subsets) ? handle.deleteOne?.() : undefined;
  const solver = known
    ? { ...chooseSolver(subject, { ...settings, steps: Infinity }), steps: 0, refitSteps: 0 }
    : chooseSolver(subject, settings);
  return taskSource(deletionTask, { ...fitInput(subject, solver, isWeighted), subsets, members, known });
}

/** The acceleration of each value of the statistic, from the jackknife. */
export async function accelerations(
  subject: Subject,
  target: Target | undefined,
  { steps, nuisance, seed, workers, signal }: ResampleSettings,
): Promise<number[]> {
  const { handle, unitCount, coefficients } = subject;
  const hasClosedForm = handle.isLinear || (steps === 1 && subject.estimator.smooth);
  const inGroups = unitCount > MAX_DELETIONS && !hasClosedForm;
  const subsets: Subsets = inGroups
    ? { kind: "listed", sets: groupCodes(seededFolds(unitCount, DELETED_GROUPS, seed, GROUPS_STREAM), DELETED_GROUPS) }
    : { kind: "all", sizes: [1], logWeights: [0] };
  const source = deletionSource(subject, subsets, { steps, nuisance, interval: "t", statistic: undefined }, false);
  const options: RunOptions = { workers, signal };
  const rows = usableRows(await source.compute(0, inGroups ? DELETED_GROUPS : unitCount, options))
    .map((row) => row.slice(0, coefficients.length))
    .map((row) => target?.at(row) ?? row)
    .filter((row) => row.every(Number.isFinite));
  return (target?.estimate ?? coefficients).map((_, j) => accelerationOf([rows.map((row) => row[j])]));
}
