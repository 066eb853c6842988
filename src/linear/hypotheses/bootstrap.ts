import { matrix, readOptions, type Schema } from "../../data/options";
import type { NumericRows } from "../../data/shapes";
import { MidrankError } from "../../error";
import { type ReplicateOptions, replicateOptions, runReplicates } from "../../replicates/run";
import { buildTest } from "../../results/test";
import type { Fit } from "../../results/types";
import { requireTestable } from "../weighted/drop";
import { bootstrapDropTask } from "./bootstrap-task";
import { dropTestParts, requireScale } from "./drop";
import { rankEstimateOf, readSubspace } from "./subspace";
import type { BootstrapDropTest, RankHypothesis } from "./types";

/** Options of `bootstrapDropTest`. The default is 2,000 replicates. */
export interface BootstrapDropOptions extends ReplicateOptions {
  /** Your own draws: for each replicate, the zero-based position of the residual that each row takes. It replaces `replicates`. */
  readonly plan?: NumericRows;
}

const bootstrapDropOptions = () =>
  ({ ...replicateOptions(2000), plan: matrix() }) satisfies Schema<BootstrapDropOptions>;

function checkPlan(plan: readonly number[][], n: number): void {
  const isPosition = (value: number): boolean => Number.isInteger(value) && value >= 0 && value < n;
  const faulty = plan.findIndex((row) => row.length !== n || !row.every(isPosition));
  if (faulty < 0 && plan.length > 0) return;
  throw new MidrankError(
    "invalid-option",
    `Row ${Math.max(faulty, 0)} of option "plan" must list ${n} positions from 0 to ${n - 1}.`,
  );
}

/**
 * `dropTest` with a p-value from resampled residuals in place of the F distribution (Terpstra and
 * McKean 2005, section 6.1). Each replicate refits both models and tau.
 *
 * @example
 * ```ts
 * const data = { x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], y: [1.2, 3.9, 0.8, 4.1, 2.3, 6.4, 3.6, 2.8, 30, 5.3] };
 * const test = await bootstrapDropTest(rankRegression("y ~ x", data), ["x"], { replicates: 199, seed: 1 });
 * console.log(test.pValue);
 * ```
 */
export async function bootstrapDropTest(
  fit: Fit,
  hypothesis?: RankHypothesis,
  options?: BootstrapDropOptions,
): Promise<BootstrapDropTest> {
  const caller = "bootstrapDropTest";
  const settings = readOptions(caller, options, bootstrapDropOptions);
  const estimate = rankEstimateOf(caller, fit);
  requireTestable(caller, estimate.problem, { takesWeights: true });
  const subspace = readSubspace(caller, fit, estimate, hypothesis);
  requireScale(caller, estimate);
  const { problem, residuals } = estimate;
  const { seed, plan } = settings;
  if (plan) checkPlan(plan, problem.n);

  const [fields, setup] = dropTestParts(estimate, subspace);
  const replicates = plan?.length ?? settings.replicates;
  const input = { problem, residuals, basis: subspace.basis, seed, plan };
  const { values, succeeded } = await runReplicates(bootstrapDropTask, input, { to: replicates, width: 1 }, settings);
  const draws = values.filter((_, index) => succeeded[index]);
  // Statistics that are equal in exact arithmetic must count, whatever their rounding.
  const observed = (fields.statistic as number) * (1 - 1e-10);
  const pValue = (1 + draws.filter((draw) => draw >= observed).length) / (1 + draws.length);
  const warnings =
    draws.length < replicates ? [`${replicates - draws.length} replicates could not be fitted, and are left out.`] : [];
  const method = `Drop in dispersion test, by ${draws.length} bootstrap replicates`;
  return buildTest<BootstrapDropTest>({ ...fields, kind: caller, method, pValue, draws, warnings }, setup);
}
