import { MidrankError } from "../../error";
import { maximum } from "../../numeric/extremes";
import { dot, fromColumnMajor, multiply, type Rows, scaleMatrix, transpose } from "../../numeric/matrix";
import { portableExp, portableLog, subsetCount } from "../../numeric/special";
import { sum } from "../../numeric/sums";
import type { ReplicatePlan } from "../../replicates/plan";
import { positionsRule, readPlan } from "../../replicates/plan";
import type { Experiment } from "../experiment";
import type { ResampleSettings } from "../options";
import { requireBasis, type Subject } from "../subject";
import type { Basis } from "../tasks/input";
import type { Subsets } from "../tasks/subsets";
import type { JackknifeOptions } from "../types";
import { deletionSource } from "./deletion";

type Settings = ResampleSettings & Pick<JackknifeOptions, "method" | "delete" | "probabilities">;
type Method = NonNullable<JackknifeOptions["method"]>;

/** How many units are deleted, and how often. */
interface Sizes {
  readonly sizes: readonly number[];
  readonly probabilities: readonly number[];
}

function refuse(message: string): never {
  throw new MidrankError("invalid-option", message);
}

function readSizes({ delete: given, probabilities, plan }: Settings): Sizes {
  const sizes = [given ?? (plan ? [...new Set(plan.map((row) => row.length))] : 1)].flat();
  if (sizes.length === 0 || new Set(sizes).size < sizes.length)
    refuse('Option "delete" of jackknife must list distinct sizes.');
  const stray = plan?.findIndex(({ length }) => length === 0 || !sizes.includes(length)) ?? -1;
  if (stray >= 0)
    refuse(`Row ${stray} of option "plan" is empty, or deletes a number of units that "delete" does not list.`);
  if (probabilities && probabilities.length !== sizes.length) {
    refuse(`Option "probabilities" of jackknife needs an entry for each of the ${sizes.length} sizes in "delete".`);
  }
  const shares = sizes.map(
    (size, i) => plan?.filter(({ length }) => length === size).length ?? probabilities?.[i] ?? 1,
  );
  const total = sum(shares);
  if (probabilities && Math.abs(total - 1) > 1e-6)
    refuse(`Option "probabilities" of jackknife must sum to 1, not ${total}.`);
  return { sizes, probabilities: shares.map((share) => share / total) };
}

function readMethod(subject: Subject, settings: Settings, { sizes }: Sizes): Method {
  const { isClustered, unitCount, coefficients } = subject;
  const method = settings.method ?? (!isClustered && subject.basis() ? "wu" : "ordinary");
  if (method !== "ordinary") {
    const [purpose, remedy] = [`The "${method}" jackknife`, 'Use method: "ordinary".'];
    if (isClustered) refuse(`${purpose} deletes rows, not clusters. ${remedy}`);
    requireBasis(subject, purpose, remedy);
  }
  if (method !== "wu" && sizes.length > 1)
    refuse('Several sizes in "delete" need the "wu" jackknife. Give one number.');
  if (method === "hinkley" && (sizes[0] > 1 || settings.scaling === "internal")) {
    refuse('The "hinkley" jackknife deletes one row at a time, with external scaling. Use method: "wu".');
  }
  // A penalised fit may have more coefficients than rows, and then has no design of full rank.
  const fewest = isClustered || coefficients.length > unitCount ? 1 : coefficients.length;
  const largest = maximum(sizes);
  if (unitCount - largest < fewest) {
    const message = `jackknife cannot delete ${largest} of ${unitCount} ${isClustered ? "clusters" : "rows"}: at least ${fewest} must stay. Give a smaller "delete", or more data.`;
    throw new MidrankError(largest > 1 ? "invalid-option" : "too-few-observations", message);
  }
  return method;
}

/** The factor 1 / (a(k-1) / a(k) - 1) of Wu (1986, eq. 6.8), as a ratio of sums, which cannot cancel. */
function wuFactor(n: number, k: number, { sizes, probabilities }: Sizes): number {
  if (sizes.length === 1) return (n - sizes[0] - k + 1) / sizes[0];
  const logs = sizes.map((size, s) => {
    let sum = portableLog(probabilities[s]);
    for (let i = 0; i < k - 1; i++) sum += portableLog((n - size - i) / (n - i));
    return sum;
  });
  const largest = maximum(logs);
  const shares = logs.map((value) => portableExp(value - largest));
  return (
    dot(
      shares,
      sizes.map((size) => n - size - k + 1),
    ) / dot(shares, sizes)
  );
}

function listedSubsets(plan: ReplicatePlan, units: number): Subsets {
  const order = Int32Array.from(readPlan(plan, undefined, positionsRule(units)));
  const offsets = new Int32Array(plan.length + 1);
  for (const [s, row] of plan.entries()) {
    if (new Set(Array.from(row)).size < row.length) refuse(`Row ${s} of option "plan" deletes a unit twice.`);
    offsets[s + 1] = offsets[s] + row.length;
  }
  return { kind: "listed", sets: { order, offsets } };
}

function chooseSubsets(units: number, { sizes, probabilities }: Sizes, settings: Settings): [Subsets, total: number] {
  const { plan, replicates, seed } = settings;
  if (plan) return [listedSubsets(plan, units), plan.length];
  const counts = sizes.map((size) => subsetCount(units, size));
  const total = sum(counts);
  if (total > replicates && sizes.some((size) => size > 1))
    return [{ kind: "random", sizes, probabilities, seed }, replicates];
  const logWeights = counts.map((count, s) => (sizes.length > 1 ? portableLog(probabilities[s] / count) : 0));
  return [{ kind: "all", sizes, logWeights }, total];
}

/** sigma^2 (X'X)^-1: the limit of Wu's covariance over all subsets of k rows, the singular ones included (his eq. 4.12). */
function classicalCovariance({ inverse, residuals }: Basis, k: number): Rows {
  const triangle = fromColumnMajor(inverse, k);
  return scaleMatrix(multiply(triangle, transpose(triangle)), dot(residuals, residuals) / (residuals.length - k));
}

const TITLES: Readonly<Record<Method, string>> = {
  wu: "Wu's weighted jackknife",
  hinkley: "Hinkley's weighted jackknife",
  ordinary: "Jackknife",
};

export function jackknifeExperiment(subject: Subject, settings: Settings): Experiment {
  const { handle, unitCount: n, coefficients } = subject;
  const k = coefficients.length;
  const deleted = readSizes(settings);
  const method = readMethod(subject, settings, deleted);
  const [subsets, total] = chooseSubsets(n, deleted, settings);
  const size = deleted.sizes.length === 1 ? deleted.sizes[0] : undefined;
  const isWeighted = method !== "ordinary";
  const basis =
    method === "wu" && handle.isLinear && size === n - k && !settings.statistic && !settings.plan && subject.basis();
  const usesHistogram = !["t", "wald", "normal"].includes(settings.interval);
  const warnings = [
    handle.hasMedian &&
      "Deleting one unit at a time is inconsistent for a median, such as the intercept of a rank fit.",
    usesHistogram && "The histogram of delete-one replicates is not normal, so its quantiles give poor intervals.",
  ].flatMap((reason) =>
    reason && size === 1 ? `${reason} Use a larger "delete", such as ${Math.max(2, Math.floor((n - k + 1) / 2))}.` : [],
  );
  return {
    ...deletionSource(subject, subsets, settings, isWeighted),
    title: `${TITLES[method]}, deleting ${deleted.sizes.join(" or ")}`,
    ...{ total, exact: subsets.kind === "all", isWeighted, warnings },
    scaleFactor: isWeighted ? wuFactor(n, k, deleted) : (n - deleted.sizes[0]) / deleted.sizes[0],
    spread: method === "wu" ? "estimate" : method,
    hasPseudovalues: method !== "wu" && size === 1,
    covariance: basis ? classicalCovariance(basis, k) : undefined,
    advice: basis
      ? "The covariance is the classical one, which allows for them."
      : "The covariance is too small without them.",
  };
}
