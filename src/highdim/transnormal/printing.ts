import type { Details } from "../../results/printing/summary";
import type { RankCorrelationMethod } from "./rank-correlations";

export const METHOD_TITLES: Readonly<Record<RankCorrelationMethod, string>> = {
  spearman: "Spearman's rank correlations",
  kendall: "Kendall's rank correlations",
};

const MAX_SHOWN = 8;

/** The leading corner of a matrix, to three decimals. */
export function matrixTable(
  title: string,
  matrix: readonly (readonly number[])[],
  rowNames: readonly string[],
  columnNames = rowNames,
): Details {
  const shown = columnNames.slice(0, MAX_SHOWN);
  const columns = Object.fromEntries([["name", ""], ...shown.map((name, l) => [`c${l}`, name])]);
  const rows = rowNames.slice(0, MAX_SHOWN).map((name, j) => ({
    name,
    ...Object.fromEntries(shown.map((_, l) => [`c${l}`, Number(matrix[j][l].toFixed(3))])),
  }));
  const isCut = Math.max(rowNames.length, columnNames.length) > MAX_SHOWN;
  return {
    tables: [
      { title: isCut ? `${title} (a corner of ${rowNames.length} by ${columnNames.length})` : title, rows, columns },
    ],
  };
}
