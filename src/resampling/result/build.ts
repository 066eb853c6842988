import { boolean, choice, probability, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { coefficientTable } from "../../results/estimates";
import { formatPercent } from "../../results/printing/numbers";
import type { Details } from "../../results/printing/summary";
import { buildResult, lazy } from "../../results/result";
import type { CoefficientRow } from "../../results/types";
import { type Evidence, INTERVALS, intervalKinds } from "../intervals";
import type { Resample, ResampleInterval, ResampleRange, ResampleTableOptions } from "../types";
import { evidenceOf } from "./evidence";
import { attempted, momentsOf, normalisedWeights, pseudovalues } from "./moments";
import { type Part, savedPart } from "./part";
import { describeFailures, warningsOf } from "./warnings";

const tableOptions = () =>
  ({
    level: probability(),
    interval: choice(intervalKinds()),
    exponentiate: boolean(),
  }) satisfies Schema<ResampleTableOptions>;

function tooFew(part: Part): MidrankError {
  const cause = part.draws.length < attempted(part) ? describeFailures(part) : "Merge this part with the others.";
  return new MidrankError("too-few-observations", `${part.run.kind} needs at least two usable replicates. ${cause}`);
}

/** Why this resample cannot give an interval, if it cannot. */
function obstacleTo(interval: ResampleInterval, { run, rescaled }: Part): string | undefined {
  if (interval === "bca" || interval === "studentized") {
    if (interval !== run.interval) return `needs extra work in every run. Pass interval: "${interval}" to ${run.kind}`;
  }
  const usesQuantiles = ["percentile", "basic", "bc", "bca"].includes(interval);
  if (usesQuantiles && rescaled?.every((row) => row === null)) {
    return 'needs the statistic at the rescaled coefficients, where it is never finite. Use interval: "t"';
  }
  return undefined;
}

function resampleTable(part: Part, evidence: readonly Evidence[], options?: ResampleTableOptions): CoefficientRow[] {
  const { run } = part;
  const { level = run.level, interval = run.interval, exponentiate } = readOptions("table", options, tableOptions);
  if (part.draws.length < 2) throw tooFew(part);
  const obstacle = obstacleTo(interval, part);
  if (obstacle) throw new MidrankError("invalid-option", `The "${interval}" interval ${obstacle}.`);
  const standardErrors = evidence.map(({ standardError }) => standardError);
  const df = interval === "wald" || interval === "normal" ? Infinity : run.df;
  const rows = coefficientTable({ terms: run.terms, coefficients: run.estimate, standardErrors, df }, { exponentiate });
  return rows.map((row, j) => {
    const [lower, upper] = INTERVALS[interval](evidence[j], level).map((end) => (exponentiate ? Math.exp(end) : end));
    return { ...row, lower, upper };
  });
}

function details(part: Part, result: ResampleRange): Details {
  const { run } = part;
  const { replicates, failed, exact, scaleFactor, bias } = result;
  const counts = {
    [run.unitName]: run.units,
    Replicates: `${replicates}${exact ? " (all there are)" : ""}`,
    Failed: failed,
    "Scale factor": scaleFactor === 1 ? undefined : scaleFactor,
  };
  if (!bias) return { lines: [counts] };
  const interval = obstacleTo(run.interval, part) ? "t" : run.interval;
  const rows = result.table({ interval }).map((row, j) => ({ ...row, bias: bias[j] }));
  const columns = {
    term: "",
    estimate: "Estimate",
    bias: "Bias",
    standardError: "Std. Error",
    lower: "Lower",
    upper: "Upper",
  };
  return {
    lines: [counts],
    tables: [{ title: `Estimates, with ${formatPercent(run.level)} ${interval} intervals`, rows, columns }],
  };
}

/** The result for some replicates of a run, however few are usable. */
export function buildRange(part: Part): ResampleRange {
  const { run, draws } = part;
  const weights = normalisedWeights(part);
  const moments = draws.length < 2 ? undefined : momentsOf(part, weights);
  const evidence = moments ? evidenceOf(part, weights, moments) : [];
  const replicates = attempted(part);
  return buildResult<ResampleRange>(
    {
      ...{ kind: run.kind, terms: run.terms, coefficients: run.estimate },
      standardErrors: moments ? evidence.map(({ standardError }) => standardError) : null,
      covariance: moments?.covariance.map((row) => Array.from(row)) ?? null,
      bias: moments?.bias ?? null,
      biasCorrected: moments?.bias.map((bias, j) => run.estimate[j] - bias) ?? null,
      ...{ df: run.df, scaleFactor: run.scaleFactor, replicates, failed: replicates - draws.length },
      exact: run.exact && replicates === run.total,
      ...{ draws, indices: Float64Array.from(part.indices), weights },
      pseudovalues: run.hasPseudovalues ? pseudovalues(part) : undefined,
      warnings: warningsOf(part, weights, evidence),
      part: lazy(() => savedPart(part), { saved: true }),
      table: (options) => resampleTable(part, evidence, options),
    },
    { title: run.title, formula: run.formula, level: run.level, summary: (result) => details(part, result) },
  );
}

export function buildResample(part: Part): Resample {
  if (part.draws.length < 2) throw tooFew(part);
  // With two usable replicates, no moment is null.
  return buildRange(part) as Resample;
}
