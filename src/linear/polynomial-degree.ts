import { type SignificanceOptions, significanceOptions } from "../data/common-options";
import { gatherAgain } from "../data/gather";
import { choice, integer, readArgument, readOptions, type Schema, text } from "../data/options";
import type { Data } from "../data/shapes";
import { recipePart } from "../formula/design";
import type { Model } from "../formula/model";
import { mean } from "../numeric/sums";
import { buildTable } from "../results/table";
import type { Table } from "../results/types";
import { waldTest } from "../results/wald";
import { dropTest } from "./hypotheses/drop";
import { requireOnePredictor } from "./one-predictor";
import { rankRegressionOptions } from "./rank-regression/options";
import { prepareRankModel } from "./rank-regression/rank-regression";
import type { RankRegressionFit, RankRegressionOptions } from "./rank-regression/types";

/** Options of `polynomialDegree`. */
export interface PolynomialDegreeOptions extends RankRegressionOptions, SignificanceOptions {
  /** The degree to start from, at most 20. Default 4. */
  readonly maxDegree?: number;
  /** The test of each top coefficient. Default `"drop"`, or `"wald"` with `weights`. */
  readonly test?: "drop" | "wald";
}

/** The test of one polynomial's top coefficient. */
export interface DegreeRow {
  /** The polynomial's degree. */
  readonly degree: number;
  /** F, on 1 and the residual degrees of freedom. */
  readonly statistic: number;
  /** Its p-value. */
  readonly pValue: number;
}

/** The chosen polynomial, and the tests that led to it. */
export interface PolynomialDegree extends Table<DegreeRow> {
  /** The highest degree whose top coefficient is significant, or 0. */
  readonly degree: number;
  /** The mean of x. The powers are those of x less this. */
  readonly center: number;
  /** The chosen model. It predicts from x as it is. */
  readonly fit: RankRegressionFit;
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows of the data that were left out. */
  readonly dropped: readonly number[];
  /** Those of the chosen fit. */
  readonly warnings: readonly string[];
}

export const polynomialDegreeOptions = () =>
  ({
    maxDegree: integer({ min: 1, max: 20 }).default(4),
    ...significanceOptions(),
    test: choice(["drop", "wald"]),
    ...rankRegressionOptions(),
  }) satisfies Schema<PolynomialDegreeOptions>;

/** The model of a polynomial in the one variable of `line`, on the same rows. */
function polynomialModel(line: Model, center: number, degree: number): Model {
  const [{ label, expression }] = line.recipe.variables;
  const variables = Array.from({ length: degree }, (_, k) => ({
    label: k > 0 ? `${label}^${k + 1}` : label,
    expression: `((${expression}) - (${center}))^${k + 1}`,
  }));
  const terms = variables.map((_, k) => ({ variables: [k], contrasts: [false] }));
  const recipe = {
    intercept: true,
    offsets: line.recipe.offsets,
    variables,
    terms,
    names: variables.map((term) => term.label),
  };
  return { ...line, ...gatherAgain(line, { design: recipePart(recipe) }).design };
}

/**
 * Chooses the degree of a polynomial by Graybill's (1976) rule with rank fits: from `maxDegree`
 * downwards, it stops at the first degree whose top coefficient is significant.
 *
 * @example
 * ```ts
 * const x = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
 * const y = [24.6, 16.4, 8.7, 4.3, 0.8, 0.5, 0.9, 4.4, 8.6, 16.3, 25.2, 35.7];
 * const { degree, fit } = polynomialDegree("y ~ x", { x, y }, { maxDegree: 3 });
 * console.log(degree, fit.predict({ x: [13] }).fitted);
 * ```
 */
export function polynomialDegree(formula: string, data: Data, options?: PolynomialDegreeOptions): PolynomialDegree {
  const caller = "polynomialDegree";
  const settings = readOptions(caller, options, polynomialDegreeOptions);
  const { model, fit: fitModel } = prepareRankModel(
    caller,
    { formula: readArgument(caller, "formula", formula, text()), data },
    settings,
  );
  requireOnePredictor(caller, model);
  const x = model.columns[0];
  const center = mean(x);
  const test = (settings.test ?? (settings.weights === "none" ? "drop" : "wald")) === "wald" ? waldTest : dropTest;

  const rows: DegreeRow[] = [];
  let degree = settings.maxDegree;
  let fit = fitModel(polynomialModel(model, center, degree));
  while (degree > 0) {
    const { statistic, pValue } = test(fit, [fit.terms[degree]]);
    rows.push({ degree, statistic, pValue });
    if (pValue < settings.significance) break;
    fit = fitModel(polynomialModel(model, center, --degree));
  }
  const { n, dropped, warnings } = fit;
  return buildTable<PolynomialDegree>(
    { kind: caller, degree, center, fit, rows, n, dropped, warnings },
    {
      title: "Degree of a polynomial, by rank tests",
      formula,
      columns: { degree: "Degree", statistic: "F", pValue: "p-value" },
      stars: true,
      summary: () => ({ lines: [{ "Chosen degree": degree, Center: center }] }),
    },
  );
}
