import type { Missing } from "../../data/common-options";
import { listNames } from "../../data/messages";
import { boolean, choice, names, readOptions, type Schema } from "../../data/options";
import type { Data, NumericRows } from "../../data/shapes";
import { readTable } from "../../data/table";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { checkColumns, methodSpec } from "./input";
import { METHOD_TITLES, matrixTable } from "./printing";
import { pairwiseCorrelations, type RankCorrelationMethod, rankCorrelations } from "./rank-correlations";
import { rowsOf } from "./square";

/** Options of `rankCorrelationMatrix`. */
export interface RankCorrelationMatrixOptions {
  /** Default `"spearman"`. */
  readonly method?: RankCorrelationMethod;
  /** Reports 2 sin(pi r/6) or sin(pi tau/2), which estimate the correlations of latent normal variables. Default false. */
  readonly latent?: boolean;
  /** The columns, in the order wanted. Default: every numeric one. */
  readonly columns?: readonly string[];
  /** Leave out incomplete rows (`"drop"`, the default), refuse them, or rank each pair on its own complete rows. */
  readonly missing?: Missing | "pairwise";
}

/** The rank correlations of a table's columns. */
export interface RankCorrelationMatrix extends Result {
  /** The variables, in the order of the matrix. */
  readonly names: readonly string[];
  /** The correlations. With `latent` or `"pairwise"` the matrix may be indefinite. */
  readonly correlation: readonly (readonly number[])[];
  /** Under `missing: "pairwise"`, the number of complete rows of each pair. */
  readonly counts?: readonly (readonly number[])[];
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out. */
  readonly dropped: readonly number[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const rankCorrelationMatrixOptions = () =>
  ({
    method: methodSpec(),
    latent: boolean().default(false),
    columns: names(),
    missing: choice(["drop", "error", "pairwise"]).default("drop"),
  }) satisfies Schema<RankCorrelationMatrixOptions>;

function pairWarnings(pairs: readonly (readonly [number, number])[], variables: readonly string[]): string[] {
  if (pairs.length === 0) return [];
  const listed = listNames(pairs.map(([j, l]) => `${variables[j]}, ${variables[l]}`));
  return [`These pairs have under 3 complete rows, or no variation in them, and are given correlation 0: ${listed}.`];
}

/**
 * The matrix of Spearman's correlations (Pearson's, of the midranks) or of Kendall's tau-b. Kendall's
 * costs O(n log n) a pair. The sine formulas of `latent` are those of Fan, Xue and Zou (2016).
 *
 * @example
 * ```ts
 * const table = { dose: [1, 2, 3, 4, 5], response: [3, 1, 4, 9, 20], age: [60, 52, 55, 41, 38] };
 * rankCorrelationMatrix(table, { method: "kendall" }).correlation; // [[1, 0.8, -0.8], ...]
 * ```
 */
export function rankCorrelationMatrix(
  table: Data | NumericRows,
  options?: RankCorrelationMatrixOptions,
): RankCorrelationMatrix {
  const { missing, columns, ...kind } = readOptions("rankCorrelationMatrix", options, rankCorrelationMatrixOptions);
  const data = readTable(table, {
    columns,
    keepsInfinite: true,
    ...(missing === "pairwise" ? { keepsMissing: true } : { missing }),
  });
  checkColumns(data);
  const pairwise = missing === "pairwise" ? pairwiseCorrelations(data.columns, kind) : undefined;
  return buildResult<RankCorrelationMatrix>(
    {
      kind: "rankCorrelationMatrix",
      names: data.names,
      correlation: rowsOf(pairwise?.correlation ?? rankCorrelations(data.columns, kind)),
      counts: pairwise && rowsOf(pairwise.counts),
      n: data.n,
      dropped: data.dropped,
      warnings: pairWarnings(pairwise?.undefinedPairs ?? [], data.names),
    },
    {
      title: `${kind.latent ? "Latent correlations from " : ""}${METHOD_TITLES[kind.method]}`,
      summary: (result) => matrixTable("Correlations", result.correlation, result.names),
    },
  );
}
