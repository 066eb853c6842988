// From an experiment to its result: the replicates' coefficients, then the user's statistic of them.
import { MidrankError } from "../error";
import { diagonal, makeMatrix, makeVector, quadraticForm } from "../numeric/matrix";
import { throwIfAborted } from "../replicates/progress";
import type { Batch } from "../replicates/task";
import { eachYielding } from "../replicates/yielding";
import { blueprintOf } from "../results/blueprint";
import type { Experiment } from "./experiment";
import type { ResampleSettings } from "./options";
import { buildRange, buildResample } from "./result/build";
import { fingerprint } from "./result/fingerprint";
import type { Part, Run } from "./result/part";
import { accelerations } from "./schemes/deletion";
import { jacobian, jacobianAtFit, readStatistic, type Target } from "./statistic";
import type { Subject } from "./subject";
import type { ResampleRange } from "./types";

function readRange(caller: string, total: number, range: ResampleSettings["range"]): readonly [number, number] {
  if (!range) return [0, total];
  if (range[1] <= total) return [range[0], range[1]];
  const message = `Option "range" of ${caller} ends at ${range[1]}, but the whole run has only ${total} replicates. Give every part the "replicates" of the whole.`;
  throw new MidrankError("invalid-option", message);
}

function describeRun(subject: Subject, experiment: Experiment, settings: ResampleSettings, target?: Target): Run {
  const { caller, fit, estimator, problem, unitCount, coefficients } = subject;
  const { title, total, exact = false, scaleFactor = 1, spread = "mean", covariance, advice = "" } = experiment;
  const { isWeighted = false, hasPseudovalues = false, mayBeUnstable = false, warnings = [] } = experiment;
  const { scaling, level, interval, seed } = settings;
  const terms = target?.terms ?? fit.terms;
  const ownErrors = (): readonly number[] =>
    target
      ? jacobianAtFit(caller, target, fit).map((row) => Math.sqrt(Math.max(0, quadraticForm(fit.covariance, row))))
      : fit.standardErrors;
  const options = { title, terms, total, scaleFactor, spread, scaling, level, interval };
  return {
    ...options,
    ...{ kind: caller, formula: blueprintOf(fit)?.formula, estimate: target?.estimate ?? coefficients },
    ...{ exact, isWeighted, hasPseudovalues, mayBeUnstable, covariance, advice },
    units: unitCount,
    unitName: subject.isClustered ? "Clusters" : "Rows",
    df: Math.max(1, unitCount - coefficients.length),
    warnings: [...subject.warnings, ...warnings],
    ownErrors: interval === "studentized" ? ownErrors() : undefined,
    seed: exact || settings.plan ? 0 : seed,
    dataPrint: fingerprint([estimator.name, problem]),
    optionsPrint: fingerprint([options, experiment.identity]),
  };
}

/** A replicate's own standard errors, from the covariance, or its diagonal, that follows its weight in `output`. */
function replicateErrors(output: Float64Array, k: number, target: Target | undefined): number[] {
  if (!target) return makeVector(k, (j) => Math.sqrt(output[k + 1 + j]));
  const covariance = makeMatrix(k, k, (i, j) => output[k + 1 + i * k + j]);
  if (diagonal(covariance).some((variance) => variance < 0)) return [Number.NaN];
  const rows = jacobian(target, Array.from(output.subarray(0, k)), covariance);
  return rows.map((row) => Math.sqrt(quadraticForm(covariance, row)));
}

const areFinite = (values: readonly number[]): boolean => values.every(Number.isFinite);

/** Applies the statistic to each replicate, and keeps those for which all that the summaries need is finite. */
async function collect(
  run: Run,
  { values, succeeded }: Batch,
  range: readonly [number, number],
  original: readonly number[],
  target: Target | undefined,
  signal: AbortSignal | undefined,
): Promise<Part> {
  const [k, width, root] = [original.length, values.length / succeeded.length, Math.sqrt(run.scaleFactor)];
  const part: Part = {
    ...{ run, ranges: [range], indices: [], draws: [] },
    logWeights: run.isWeighted ? [] : undefined,
    rescaled: target && root !== 1 ? [] : undefined,
    pivots: run.ownErrors && [],
  };
  await eachYielding(succeeded.length, signal, (s) => {
    if (!succeeded[s]) return;
    const start = s * width;
    const coefficients = makeVector(k, (j) => values[start + j]);
    const draw = target?.at(coefficients) ?? coefficients;
    if (!areFinite(draw)) return;
    const rescaled = part.rescaled && target?.at(original.map((b, j) => b + root * (values[start + j] - b)));
    const canRescale = !rescaled || areFinite(rescaled);
    if (!canRescale && run.scaling === "internal") return;
    if (part.pivots) {
      const errors = replicateErrors(values.subarray(start, start + width), k, target);
      const pivot = draw.map((value, j) =>
        value === run.estimate[j] ? 0 : (root * (value - run.estimate[j])) / errors[j],
      );
      if (!areFinite(pivot)) return;
      part.pivots.push(pivot);
    }
    part.indices.push(range[0] + s);
    part.draws.push(draw);
    part.logWeights?.push(values[start + k]);
    part.rescaled?.push(rescaled && canRescale ? rescaled : null);
  });
  return part;
}

export async function resample(
  subject: Subject,
  experiment: Experiment,
  settings: ResampleSettings,
): Promise<ResampleRange> {
  const { caller, coefficients } = subject;
  const { statistic, signal } = settings;
  const range = readRange(caller, experiment.total, settings.range);
  const target = statistic && readStatistic(caller, statistic, coefficients);
  throwIfAborted(signal);
  const run: Run = {
    ...describeRun(subject, experiment, settings, target),
    acceleration: settings.interval === "bca" ? await accelerations(subject, target, settings) : undefined,
  };
  const batch = await experiment.compute(range[0], range[1], settings);
  const part = await collect(run, batch, range, coefficients, target, signal);
  return settings.range ? buildRange(part) : buildResample(part);
}
