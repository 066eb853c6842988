import { readOptions } from "../../data/options";
import { type Rows, scaleMatrix, transpose } from "../../numeric/matrix";
import { deviations } from "../../numeric/sums";
import { gram } from "../../numeric/tall";
import { runReplicates } from "../../replicates/run";
import { withArena } from "../../wasm/arena";
import { perturbationTask } from "./perturbation";
import { collectDraws, perturbationOptions, readPerturbation } from "./replicates";
import { reportFit } from "./report";
import type { PerturbationOptions, PerturbedFit, SemiCompetingFit } from "./types";

function covarianceOfDraws(draws: Rows): number[][] {
  const columns = transpose(draws).map((values) => deviations(Float64Array.from(values)));
  return withArena((arena) => scaleMatrix(gram(arena.matrixFrom(columns), draws.length), 1 / (draws.length - 1)));
}

/**
 * The same semi-competing fit with the covariance of Cho and Ghosh (2015): each replicate solves the three equations
 * against a sum of the rows' parts in them, with standard normal multipliers. The terminal, Lin-Robins-Wei and
 * Peng-Fine slopes stay as they are; their standard errors, the weights and the weighted estimates change.
 *
 * @example
 * ```ts
 * const patients = Array.from({ length: 80 }, (_, i) => {
 *   const treated = i % 2;
 *   const [relapse, death] = [(1 + ((i * 37) % 83)) * (1 + treated), 20 + ((i * 53) % 97)];
 *   return { treated, time: Math.min(relapse, death), relapsed: relapse <= death, death, died: i % 5 > 0 };
 * });
 * const fit = semiCompetingAft("Surv(time, relapsed) ~ treated", patients, { terminal: "Surv(death, died)" });
 * const refit = await perturbationRefit(fit, { replicates: 200, seed: 1 });
 * console.log(refit.summary());
 * ```
 */
export async function perturbationRefit(fit: SemiCompetingFit, options?: PerturbationOptions): Promise<PerturbedFit> {
  const settings = readOptions("perturbationRefit", options, perturbationOptions);
  const { fitted, input, total } = readPerturbation("perturbationRefit", fit, settings);
  const batch = await runReplicates(
    perturbationTask,
    input,
    { to: total, width: input.solution.gain.length },
    settings,
  );
  const perturbation = collectDraws(batch, input);
  return reportFit(fitted, covarianceOfDraws(perturbation.draws), perturbation) as PerturbedFit;
}
