// The bootstraps that keep the design and draw new errors.
import { MidrankError } from "../../error";
import { FULL_LEVERAGE } from "../../numeric/design-basis";
import { isConstant } from "../../numeric/extremes";
import { mean, squaresAbout } from "../../numeric/sums";
import type { AdditiveErrors } from "../../replicates/handle";
import { anyNumbers, positionsRule } from "../../replicates/plan";
import { chooseSolver, type Experiment, fitInput, type Source, taskSource } from "../experiment";
import { readStrata, type Subject } from "../subject";
import { balancedCount, errorsTask } from "../tasks/errors";
import type { Draw } from "../tasks/laws";
import { type BootstrapSettings, drawOrPlan, readDistribution, WILD } from "./options";

interface Errors extends AdditiveErrors {
  /** The square roots of the case weights. */
  readonly roots: Float64Array;
  /** The residuals times those. */
  readonly weighted: Float64Array;
}

function requireErrors({ handle, fit }: Subject, scheme: string): Errors {
  const errors = handle.errors?.();
  if (!errors) {
    const message = `The ${scheme} bootstrap needs an additive, uncensored error, which this fit of ${fit.kind} lacks. Use scheme: "pairs".`;
    throw new MidrankError("invalid-option", message);
  }
  const roots = new Float64Array(handle.rows).map((_, i) => Math.sqrt(errors.caseWeights?.[i] ?? 1));
  return { ...errors, roots, weighted: roots.map((root, i) => root * errors.residuals[i]) };
}

function errorsSource(
  subject: Subject,
  settings: BootstrapSettings,
  errors: Errors,
  whitened: Float64Array,
  draw: Draw,
): Source {
  const multipliers = whitened.map((value, i) => (errors.roots[i] > 0 ? value / errors.roots[i] : 0));
  const fitted = subject.handle.isRecursive ? new Float64Array(whitened.length) : Float64Array.from(errors.fitted);
  const input = fitInput(subject, chooseSolver(subject, settings));
  return taskSource(errorsTask, { ...input, draw, fitted, multipliers, whitened });
}

export function residualExperiment(subject: Subject, settings: BootstrapSettings): Experiment {
  const errors = requireErrors(subject, "residual");
  const [n, k] = [subject.handle.rows, subject.coefficients.length];
  if (subject.isClustered) {
    const message = 'The residual bootstrap would break up the clusters. Use scheme: "pairs" or "wild".';
    throw new MidrankError("invalid-option", message);
  }
  if (n <= k) {
    const message = `The residual bootstrap needs more rows than the ${k} coefficients. Use scheme: "pairs".`;
    throw new MidrankError("too-few-observations", message);
  }
  const center = errors.center ? mean(errors.weighted) : 0;
  const population = errors.weighted.map((residual) => (residual - center) * Math.sqrt(n / (n - k)));
  const own = { law: "population", size: n, values: population, strata: readStrata(subject, settings.strata) } as const;
  const { draw, total } = drawOrPlan(settings, own, positionsRule(n));
  const values = settings.plan ? draw.values?.map((position) => population[position]) : population;
  const source = errorsSource(subject, settings, errors, new Float64Array(n).fill(1), { ...draw, values });
  return { ...source, title: "Residual bootstrap", total };
}

/** The weighted residuals over sqrt(1 - leverage), which have the variance of the errors (Wu 1986, eq. 7.1). */
function wildResiduals(subject: Subject, { weighted }: Errors): { residuals: Float64Array; warnings: string[] } {
  const q = subject.isClustered ? undefined : subject.basis()?.q;
  if (!q) return { residuals: weighted, warnings: [] };
  const rest = new Float64Array(weighted.length).fill(1);
  for (let start = 0; start < q.length; start += rest.length) {
    for (let i = 0; i < rest.length; i++) rest[i] -= q[start + i] * q[start + i];
  }
  const residuals = weighted.map((residual, i) => (rest[i] > 1 - FULL_LEVERAGE ? residual / Math.sqrt(rest[i]) : 0));
  const full = rest.filter((share) => share <= 1 - FULL_LEVERAGE).length;
  const warning = `${full} of the rows ${full > 1 ? "have" : "has"} leverage 1. Such a row gets no error, so the standard errors that depend on it are too small.`;
  return { residuals, warnings: full > 0 ? [warning] : [] };
}

/** The values with mean 0 and, with their number as the divisor, variance 1. */
function standardize(values: Float64Array): Float64Array {
  const center = mean(values);
  const spread = Math.sqrt(squaresAbout(values, center) / values.length);
  if (spread > 0 && !isConstant(values)) return values.map((value) => (value - center) / spread);
  const message =
    'The population in option "distribution" must hold at least two different numbers. Or use "rademacher".';
  throw new MidrankError("invalid-option", message);
}

export function wildExperiment(subject: Subject, settings: BootstrapSettings): Experiment {
  const errors = requireErrors(subject, "wild");
  const { residuals, warnings } = wildResiduals(subject, errors);
  const given = Array.isArray(settings.distribution) ? Float64Array.from(settings.distribution) : undefined;
  const name = given ? "residuals" : readDistribution(settings, WILD);
  const law = (
    { rademacher: "rademacher", mammen: "mammen", normal: "standard-normal", residuals: "population" } as const
  )[name];
  const values = law === "population" ? standardize(given ?? errors.weighted) : undefined;
  const { draw, total } = drawOrPlan(
    settings,
    { law, size: subject.unitCount, values },
    anyNumbers("a multiplier for each unit"),
  );
  const title = settings.plan || given ? "Wild bootstrap" : `Wild bootstrap, ${name} multipliers`;
  return { ...errorsSource(subject, settings, errors, residuals, draw), title, total, warnings };
}

export function balancedExperiment(subject: Subject, settings: BootstrapSettings): Experiment {
  const errors = requireErrors(subject, "balanced");
  const { residuals, warnings } = wildResiduals(subject, errors);
  const size = subject.unitCount;
  return {
    ...errorsSource(subject, settings, errors, residuals, { law: "balanced", size, seed: 0 }),
    ...{ title: "Balanced residual bootstrap", total: balancedCount(size), exact: true, spread: "estimate", warnings },
  };
}
