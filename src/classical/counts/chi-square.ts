import { boolean, integer, numbers, readOptions, refuseUnused, type Schema, type Settings } from "../../data/options";
import { MidrankError } from "../../error";
import { chiSquareUpper } from "../../numeric/distributions/gamma";
import { sum } from "../../numeric/sums";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type Counts, type CountTable, readCounts, requireOccupied } from "./read";

/** Options of `chiSquareTest`. */
export interface ChiSquareOptions {
  /** For a vector, the chance of each category; they are rescaled to sum to 1. Default: equal. */
  readonly probabilities?: ArrayLike<number>;
  /** How many parameters behind `probabilities` were estimated from the counts. Default 0. */
  readonly estimated?: number;
  /** Whether to apply Yates's correction to a 2 x 2 table. Default false. */
  readonly continuity?: boolean;
}

/** The result of `chiSquareTest`. `Cells` is the shape of the counts. */
export interface ChiSquareTest<Cells = readonly number[] | readonly (readonly number[])[]> extends Test {
  /** The total count. */
  readonly n: number;
  /** The degrees of freedom. */
  readonly df: number;
  /** The counts expected under the null hypothesis. */
  readonly expected: Cells;
  /** Pearson's residuals, (observed - expected) / sqrt(expected). */
  readonly residuals: Cells;
}

const chiSquareOptions = () =>
  ({
    probabilities: numbers({ above: 0 }),
    estimated: integer({ min: 0 }).default(0),
    continuity: boolean().default(false),
  }) satisfies Schema<ChiSquareOptions>;

interface Hypothesis {
  readonly name: string;
  readonly expected: readonly (readonly number[])[];
  readonly df: number;
}

function goodnessOfFit({ rows: [counts], total }: CountTable, settings: Settings<typeof chiSquareOptions>): Hypothesis {
  const { probabilities = counts.map(() => 1), estimated } = settings;
  if (probabilities.length !== counts.length) {
    const message = `Option "probabilities" of chiSquareTest has ${probabilities.length} entries, but there are ${counts.length} counts.`;
    throw new MidrankError("invalid-option", message);
  }
  if (counts.length < estimated + 2) {
    const message = `chiSquareTest needs at least ${estimated + 2} categories when "estimated" is ${estimated}, but has ${counts.length}.`;
    throw new MidrankError("too-few-observations", message);
  }
  const scale = sum(probabilities);
  return {
    name: "goodness of fit",
    expected: [probabilities.map((p) => (total * p) / scale)],
    df: counts.length - 1 - estimated,
  };
}

function independence({ rows, rowTotals, total }: CountTable): Hypothesis {
  const columnTotals = rows[0].map((_, j) => rows.reduce((subtotal, row) => subtotal + row[j], 0));
  const df = (rows.length - 1) * (columnTotals.length - 1);
  if (df === 0) {
    const message =
      "chiSquareTest needs a table of at least 2 rows and 2 columns. For goodness of fit, pass one array of counts.";
    throw new MidrankError("too-few-observations", message);
  }
  requireOccupied(rowTotals, "Row");
  requireOccupied(columnTotals, "Column");
  return {
    name: "independence",
    expected: rowTotals.map((across) => columnTotals.map((down) => (across * down) / total)),
    df,
  };
}

/**
 * The chi-square test of Pearson (1900): of goodness of fit for a vector of counts, and of independence
 * (or homogeneity) for the rows of a table. The statistic is the sum of (observed - expected)^2 / expected.
 *
 * @example
 * ```ts
 * chiSquareTest([315, 108, 101, 32], { probabilities: [9, 3, 3, 1] }).pValue;
 * chiSquareTest([[20, 15, 25], [30, 35, 15]]).residuals;
 * ```
 */
export function chiSquareTest(counts: ArrayLike<number>, options?: ChiSquareOptions): ChiSquareTest<readonly number[]>;
export function chiSquareTest(
  counts: readonly ArrayLike<number>[],
  options?: ChiSquareOptions,
): ChiSquareTest<readonly (readonly number[])[]>;
export function chiSquareTest(counts: Counts, options?: ChiSquareOptions): ChiSquareTest {
  const settings = readOptions("chiSquareTest", options, chiSquareOptions);
  const table = readCounts("chiSquareTest", counts);
  if (!table.isVector) refuseUnused("chiSquareTest", options, ["probabilities", "estimated"], "to a vector of counts");
  const { name, expected, df } = table.isVector ? goodnessOfFit(table, settings) : independence(table);
  const residuals = expected.map((row, i) => row.map((mean, j) => (table.rows[i][j] - mean) / Math.sqrt(mean)));

  const isCorrected = settings.continuity && !table.isVector && df === 1;
  const [observed, means] = [table.rows.flat(), expected.flat()];
  const statistic = sum(
    means,
    (mean, i) => Math.max(0, Math.abs(observed[i] - mean) - (isCorrected ? 0.5 : 0)) ** 2 / mean,
  );
  const sparse = means.filter((mean) => mean < 5).length;
  const warnings = [
    sparse > 0 &&
      `The expected count is below 5 in ${sparse} of ${means.length} cells, so the p-value is rough. Merge categories, or use an exact test.`,
    settings.continuity && !isCorrected && 'Option "continuity" has no effect: the correction is for 2 x 2 tables.',
  ].filter((warning) => warning !== false);
  return buildTest<ChiSquareTest>(
    {
      kind: "chiSquareTest",
      method: `Pearson's chi-square test of ${name}${isCorrected ? ", with Yates's correction" : ""}`,
      statistic,
      df,
      pValue: chiSquareUpper(statistic, df),
      expected: table.isVector ? expected[0] : expected,
      residuals: table.isVector ? residuals[0] : residuals,
      n: table.total,
      warnings,
    },
    { statisticName: "chi-square" },
  );
}
