// What perturbationRefit and scoreProcessTest share: their options, and the count of failures.
import { custom, type Schema, type Settings } from "../../data/options";
import { MidrankError } from "../../error";
import { anyNumbers, planOption, readPlan } from "../../replicates/plan";
import { replicateOptions } from "../../replicates/run";
import { type Batch, usableRows } from "../../replicates/task";
import { internalOf } from "../../results/internals";
import type { Perturbation } from "./perturbation";
import { type Fitted, SEMI_COMPETING } from "./report";
import type { PerturbationDraws, PerturbationOptions } from "./types";

/** More failures than this share are worth a warning. */
const MANY = 0.1;

export const perturbationOptions = () =>
  ({
    ...replicateOptions(500),
    plan: planOption(),
    steps: custom<number>("1 or Infinity", (value) => value === 1 || value === Infinity).default(Infinity),
  }) satisfies Schema<PerturbationOptions>;

export function readPerturbation(
  caller: string,
  fit: unknown,
  { plan, seed, steps, replicates }: Settings<typeof perturbationOptions>,
): { fitted: Fitted; input: Perturbation; total: number } {
  const fitted = internalOf(fit, SEMI_COMPETING);
  if (!fitted) {
    const message = `${caller} needs a fit of semiCompetingAft with its data, which a restored fit lacks. For other fits, use bootstrap.`;
    throw new MidrankError("invalid-argument", message);
  }
  const { problem, solution } = fitted;
  const [total, size] = [plan?.length ?? replicates, solution.gain.length];
  if (total <= size) {
    const message = `${caller} needs more replicates than the ${size} slopes of the three equations, but has ${total}.`;
    throw new MidrankError("invalid-option", message);
  }
  const multipliers = plan && readPlan(plan, problem.rows.length, anyNumbers("a multiplier for each row used"));
  return { fitted, input: { problem, solution, seed, plan: multipliers, isLinear: steps === 1 }, total };
}

export function collectDraws(batch: Batch, { solution }: Perturbation): PerturbationDraws & { warnings: string[] } {
  const [draws, replicates] = [usableRows(batch), batch.succeeded.length];
  const failed = replicates - draws.length;
  const count = `In ${failed} of ${replicates} replicates an equation had no solution`;
  if (draws.length <= solution.gain.length) {
    throw new MidrankError("not-converged", `${count}, which leaves too few. Use more replicates, or steps: 1.`);
  }
  const warning = `${count}. Dropping them may understate the spread; compare with steps: 1.`;
  return { replicates, failed, draws, warnings: failed > MANY * replicates ? [warning] : [] };
}
