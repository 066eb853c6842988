import { boolean, integer, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { runReplicates } from "../../replicates/run";
import { lazy } from "../../results/result";
import { buildTable } from "../../results/table";
import { withArena } from "../../wasm/arena";
import { collectDraws, perturbationOptions, readPerturbation } from "./replicates";
import { failureWarnings } from "./report";
import { type Path, type ProcessInput, ScoreProcesses, scoreProcessTask } from "./score-process";
import type { ScoreProcess, ScoreProcessOptions, ScoreProcessPoint, ScoreProcessTest, SemiCompetingFit } from "./types";

const PROCESSES: readonly ScoreProcess[] = ["terminal", "lin-robins-wei", "peng-fine"];
const MAX_POINTS = 1e7;

const scoreProcessOptions = () =>
  ({
    ...perturbationOptions(),
    standardize: boolean().default(true),
    paths: integer({ min: 0 }).default(20),
  }) satisfies Schema<ScoreProcessOptions>;

/** The observed paths, and those of the first `count` replicates that succeeded, which are drawn again. */
function tracePaths(input: ProcessInput, succeeded: Uint8Array, count: number): ScoreProcessPoint[] {
  const { names } = input.problem.method;
  const points: ScoreProcessPoint[] = [];
  const trace = (replicate: number) => (path: Path, e: number) => {
    if (points.length + path.length > MAX_POINTS) {
      throw new MidrankError("limit-exceeded", `The paths have over ${MAX_POINTS} points. Lower option "paths".`);
    }
    for (const [j, term] of names.entries()) {
      for (let at = 0; at < path.length; at += names.length + 1) {
        points.push({ process: PROCESSES[e], replicate, term, time: path.get(at), value: path.get(at + j + 1) });
      }
    }
  };
  withArena((arena) => {
    const processes = new ScoreProcesses(arena, input);
    processes.observe(trace(0));
    for (let index = 0, done = 0; index < succeeded.length && done < count; index++) {
      if (succeeded[index]) processes.simulate(index, trace(++done));
    }
  });
  return points;
}

/**
 * Tests whether a semi-competing model fits (Cho and Ghosh 2015). Under the model each log-rank sum, taken over the
 * events up to a residual time, stays near 0. The largest length that it reaches is compared with those of paths
 * simulated by perturbation. The test is conservative: it rejects correct models less often than its level.
 *
 * @example
 * ```ts
 * const patients = Array.from({ length: 80 }, (_, i) => {
 *   const treated = i % 2;
 *   const [relapse, death] = [(1 + ((i * 37) % 83)) * (1 + treated), 20 + ((i * 53) % 97)];
 *   return { treated, time: Math.min(relapse, death), relapsed: relapse <= death, death, died: i % 5 > 0 };
 * });
 * const fit = semiCompetingAft("Surv(time, relapsed) ~ treated", patients, { terminal: "Surv(death, died)" });
 * const check = await scoreProcessTest(fit, { replicates: 200, seed: 1 });
 * console.table(check.rows);
 * ```
 */
export async function scoreProcessTest(
  fit: SemiCompetingFit,
  options?: ScoreProcessOptions,
): Promise<ScoreProcessTest> {
  const settings = readOptions("scoreProcessTest", options, scoreProcessOptions);
  const { fitted, input: perturbation, total } = readPerturbation("scoreProcessTest", fit, settings);
  const input = { ...perturbation, standardize: settings.standardize };
  const batch = await runReplicates(scoreProcessTask, input, { to: total, width: PROCESSES.length }, settings);
  const { replicates, failed, draws, warnings } = collectDraws(batch, input);
  const observed = withArena((arena) => {
    const processes = new ScoreProcesses(arena, input);
    return processes.observe(processes.statistic);
  });
  const rows = observed.map((statistic, e) => {
    const pValue = draws.filter((draw) => draw[e] >= statistic).length / draws.length;
    return { process: PROCESSES[e], statistic, pValue, adjustedPValue: e === 0 ? pValue : Math.min(2 * pValue, 1) };
  });
  return buildTable<ScoreProcessTest>(
    {
      ...{ kind: "scoreProcessTest", rows, replicates, failed, draws },
      paths: lazy(() => tracePaths(input, batch.succeeded, settings.paths)),
      warnings: [...failureWarnings(input.solution), ...warnings],
    },
    {
      title: "Goodness of fit of the score processes",
      formula: fitted.model.formula,
      columns: { process: "", statistic: "Largest length", pValue: "p-value", adjustedPValue: "Adjusted" },
      summary: () => ({ lines: [{ Replicates: replicates, Failed: failed }] }),
    },
  );
}
