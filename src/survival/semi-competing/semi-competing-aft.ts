import { type ModelCallWithOptions, readModelCall, type SurvivalMatrices } from "../../formula/prepare";
import { sandwichOf, solveProblem } from "./estimate";
import { prepareSemiCompeting, semiCompetingOptions } from "./prepare";
import { reportFit } from "./report";
import type { SemiCompetingFit, SemiCompetingOptions } from "./types";

/**
 * Accelerated failure times for a non-terminal event, such as relapse, that a terminal one, such as death, censors.
 * The log times are z'theta + error and z'eta + error, and the two errors may depend on each other in any way that is
 * the same for all rows. eta solves the log-rank equation. theta is a weighted mean (Cho and Ghosh 2015) of the
 * estimates of Lin, Robins and Wei (1996) and of Peng and Fine (2006), which censor some events artificially so that
 * the rows can be compared. All other censoring must be independent of both times, given the covariates.
 *
 * @example
 * ```ts
 * const patients = Array.from({ length: 80 }, (_, i) => {
 *   const treated = i % 2;
 *   const [relapse, death] = [(1 + ((i * 37) % 83)) * (1 + treated), 20 + ((i * 53) % 97)];
 *   return { treated, time: Math.min(relapse, death), relapsed: relapse <= death, death, died: i % 5 > 0 };
 * });
 * const fit = semiCompetingAft("Surv(time, relapsed) ~ treated", patients, { terminal: "Surv(death, died)" });
 * console.table(fit.table({ exponentiate: true }));
 * console.table(fit.terminal.table({ exponentiate: true }));
 * ```
 */
export function semiCompetingAft(
  ...call: ModelCallWithOptions<SemiCompetingOptions, SurvivalMatrices>
): SemiCompetingFit {
  const { source, settings } = readModelCall("semiCompetingAft", call, semiCompetingOptions);
  const prepared = prepareSemiCompeting(source, settings);
  const solution = solveProblem(prepared.problem, prepared.fixed);
  return reportFit({ ...prepared, solution }, sandwichOf(solution));
}
