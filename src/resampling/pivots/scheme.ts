import { anyNumbers, countsRule } from "../../replicates/plan";
import { progressReporter } from "../../replicates/progress";
import { runReplicates } from "../../replicates/run";
import { emptyBatch } from "../../replicates/task";
import { eachYielding } from "../../replicates/yielding";
import type { Experiment } from "../experiment";
import { type BootstrapSettings, drawOrPlan } from "../schemes/options";
import { requireSmooth, type Subject } from "../subject";
import { type RightSidesInput, rightSidesTask } from "../tasks/right-sides";
import type { Pivot } from "../types";
import { EQUATIONS } from "./equations";
import { Inverse, REACH } from "./inverse";
import { Profile } from "./profile";

const REPORT_EVERY = 100;

/** The input of the task that draws a pivot's right sides, and the number of replicates. */
export function rightSides(
  pivot: Pivot,
  profiles: readonly Profile[],
  settings: Pick<BootstrapSettings, "plan" | "seed" | "replicates">,
): { input: RightSidesInput; total: number } {
  const size = profiles[0].values.length;
  const { draw, total } =
    "normal" in EQUATIONS[pivot]
      ? drawOrPlan(settings, { law: "standard-normal", size }, anyNumbers("a normal deviate for each unit"))
      : drawOrPlan(settings, { law: "multinomial", size }, countsRule(size));
  const [values, atFit] = [profiles.map((profile) => profile.values), profiles.map((profile) => profile.atFit.scores)];
  return { input: { pivot, draw, values, atFit }, total };
}

/** A replicate is the root, for each coefficient, of the pivot's equation with a drawn right side. */
export function pivotExperiment(subject: Subject, settings: BootstrapSettings): Experiment {
  const basis = requireSmooth(subject, 'The "estimating-function" bootstrap', 'Use scheme: "pairs" or "exchangeable".');
  const { pivot = "efb" } = settings;
  const profiles = subject.coefficients.map((_, j) => new Profile(subject, basis, j));
  const inverses = profiles.map((profile) => new Inverse(profile, EQUATIONS[pivot].left));
  const { input, total } = rightSides(pivot, profiles, settings);
  const k = profiles.length;
  return {
    ...{ title: `Estimating-function bootstrap, ${pivot} pivot`, total, identity: input },
    advice: `Their equation has no root within ${REACH} standard errors, so the spread is too small. Prefer estimatingFunctionInterval.`,
    async compute(from, to, options) {
      const { workers, signal } = options;
      const targets = await runReplicates(rightSidesTask, input, { from, to, width: k }, { workers, signal });
      const [batch, report] = [emptyBatch(to - from, k + 1), progressReporter(options, to - from)];
      await eachYielding(to - from, signal, (s) => {
        const roots = targets.succeeded[s] ? inverses.map((inverse, j) => inverse.root(targets.values[s * k + j])) : [];
        batch.values.set(roots, s * (k + 1));
        batch.succeeded[s] = Number(roots.length > 0 && roots.every(Number.isFinite));
        if ((s + 1) % REPORT_EVERY === 0 || s + 1 === to - from) report(s + 1);
      });
      return batch;
    },
  };
}
