import type { Groups } from "../../data/factor";
import type { Rows } from "../../data/gather";
import { listNames } from "../../data/messages";
import { names, readOptions, type Schema } from "../../data/options";
import type { NamedColumns } from "../../data/parts";
import type { Data, NumericRows } from "../../data/shapes";
import { readTable } from "../../data/table";
import type { Line } from "../../results/printing/summary";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { foldLabels } from "../cross-validation";
import { checkColumns } from "./input";
import { checkTuning, type TransnormalOptions, type TransnormalSettings, transnormalOptions } from "./options";
import { METHOD_TITLES, matrixTable } from "./printing";
import { rowsOf } from "./square";
import type { CorrelationEdge, CorrelationStructure } from "./structures/structures";
import { type Tuned, tuneCorrelation } from "./structures/tuning";

/** Options of `transnormalCorrelation`. */
export interface TransnormalCorrelationOptions extends TransnormalOptions {
  /** The columns, in the order that banding assumes. Default: every numeric one. */
  readonly columns?: readonly string[];
}

/** One value of the tuning parameter, with its cross-validated score. */
export interface CorrelationPathPoint {
  /** The penalty, for the sparse structures. */
  readonly lambda?: number;
  /** The bandwidth, for `"banded"`. */
  readonly bandwidth?: number;
  /** The mean of the folds' scores. */
  readonly criterion: number;
  /** Their standard deviation over the root of their number. */
  readonly standardError: number;
}

/** The factors of a banded precision, (I - A)' D^-1 (I - A). */
export interface BandedCholesky {
  /** A: row j holds the slopes of variable j on its predecessors. */
  readonly coefficients: readonly (readonly number[])[];
  /** The diagonal of D: the residual variances of those regressions. */
  readonly variances: readonly number[];
}

/** A regularised estimate of the correlations of latent normal variables. */
export interface TransnormalCorrelation extends Result {
  /** The variables, in the order of the matrices. */
  readonly names: readonly string[];
  /** What was assumed. */
  readonly structure: CorrelationStructure;
  /** The estimate. It is positive definite, and its zeros are exact. */
  readonly correlation: readonly (readonly number[])[];
  /** Its inverse. */
  readonly precision: readonly (readonly number[])[];
  /** The rank correlations after the sine formula, which may be indefinite. */
  readonly rankCorrelation: readonly (readonly number[])[];
  /** Whether those had to be repaired first. The sparse estimate takes them as they are. */
  readonly projected: boolean;
  /** The penalty, for the sparse structures. */
  readonly lambda?: number;
  /** The bandwidth, for `"banded"`. */
  readonly bandwidth?: number;
  /** The minimum of the penalised criterion, for the sparse structures. */
  readonly objective?: number;
  /** The pairs of variables that the sparse matrix links, each once, row by row. */
  readonly edges?: readonly CorrelationEdge[];
  /** For `"banded"`. */
  readonly cholesky?: BandedCholesky;
  /** After cross-validation, the values tried, simplest model first. */
  readonly path?: readonly CorrelationPathPoint[];
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out. */
  readonly dropped: readonly number[];
  /** Whether the final fit met its stopping rule. */
  readonly converged: boolean;
  /** Its rounds; 0 for a closed form. */
  readonly iterations: number;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const transnormalCorrelationOptions = () =>
  ({ ...transnormalOptions(), columns: names() }) satisfies Schema<TransnormalCorrelationOptions>;

const FEW_VALUES = 5;

function tieWarnings({ names: variables, columns }: NamedColumns): string[] {
  const coarse = variables.filter((_, j) => {
    const seen = new Set<number>();
    return !columns[j].some((value) => seen.add(value).size >= FEW_VALUES);
  });
  if (coarse.length === 0) return [];
  return [
    `Fewer than ${FEW_VALUES} distinct values in ${listNames(coarse)}: the model assumes continuous variables, and ties weaken rank correlations.`,
  ];
}

export const tuningLine = (fit: TransnormalCorrelation): Line => ({
  Structure: fit.structure,
  Lambda: fit.lambda,
  Bandwidth: fit.bandwidth,
  "Cross-validated": fit.structure === "none" ? undefined : fit.path !== undefined,
  Edges: fit.edges?.length,
  Projected: fit.projected,
});

/** The estimate for some columns, as numbers and as a result. */
export function fitCorrelation(
  data: NamedColumns & Pick<Rows, "n" | "dropped">,
  labels: Groups | undefined,
  settings: TransnormalSettings,
): [Tuned, TransnormalCorrelation] {
  checkColumns(data);
  const tuned = tuneCorrelation(data.columns, labels, settings);
  const { projected, objective, cholesky, path, converged, iterations } = tuned;
  const result = buildResult<TransnormalCorrelation>(
    {
      kind: "transnormalCorrelation",
      names: data.names,
      structure: settings.structure,
      correlation: rowsOf(tuned.correlation),
      precision: rowsOf(tuned.precision),
      rankCorrelation: rowsOf(tuned.adjusted),
      projected,
      ...tuned.chosen,
      objective,
      edges: tuned.edges?.map(({ from, to, value }) => ({ from: data.names[from], to: data.names[to], value })),
      cholesky,
      path,
      n: data.n,
      dropped: data.dropped,
      converged,
      iterations,
      warnings: [...tuned.warnings, ...tieWarnings(data)],
    },
    {
      title: `Transnormal correlation matrix, from ${METHOD_TITLES[settings.method]}`,
      summary: (fit) => ({
        lines: [tuningLine(fit)],
        ...matrixTable("Latent correlations", fit.correlation, fit.names),
      }),
    },
  );
  return [tuned, result];
}

/**
 * Estimates the correlation matrix of variables that are jointly normal after an unknown increasing
 * transformation of each (Fan, Xue and Zou 2016). The rank correlations are made sparse, banded, or
 * sparse in their inverse (Xue and Zou 2012), so there may be more columns than rows.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 40 }, (_, i) => [Math.exp(Math.sin(i)), Math.sin(i) + Math.cos(3 * i), Math.cos(7 * i)]);
 * const fit = transnormalCorrelation(rows, { structure: "sparse-precision", lambda: 0.2 });
 * fit.edges; // [{ from: "x1", to: "x2", value: ... }]
 * ```
 */
export function transnormalCorrelation(
  table: Data | NumericRows,
  options?: TransnormalCorrelationOptions,
): TransnormalCorrelation {
  const settings = readOptions("transnormalCorrelation", options, transnormalCorrelationOptions);
  checkTuning("transnormalCorrelation", options, settings);
  const data = readTable(table, { ...settings, keepsInfinite: true }, { folds: foldLabels(settings.folds) });
  return fitCorrelation(data, data.extras.folds, settings)[1];
}
