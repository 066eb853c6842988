// From estimates and their covariance to the table of coefficients.
import { levelOptions } from "../data/common-options";
import { boolean, readOptions, type Schema } from "../data/options";
import { type Covariance, fullCovariance, isFactored, standardErrorsOf } from "./covariance";
import { MAX_ROWS, renderTable } from "./printing/summary";
import { criticalValue, twoSidedPValue } from "./reference";
import { buildWithBody, type Fields, lazy, type Setup } from "./result";
import type { CoefficientRow, Estimates, TableOptions } from "./types";

/** The scale on which a coefficient is tested against 0 and given its interval: log for a sigma, atanh for a correlation. */
export type CoefficientScale = "identity" | "log" | "atanh" | "held-correlation";

interface Transform {
  forward(value: number): number;
  slope(value: number): number;
  back(value: number): number;
  /** Stands for the interval of a parameter about which the data say nothing. */
  readonly range?: readonly [number, number];
}

const TRANSFORMS: Record<CoefficientScale, Transform> = {
  identity: { forward: (value) => value, slope: () => 1, back: (value) => value },
  log: { forward: (value) => Math.log(value), slope: (value) => 1 / value, back: (value) => Math.exp(value) },
  atanh: {
    forward: (value) => Math.atanh(value),
    slope: (value) => 1 / (1 - value * value),
    back: (value) => Math.tanh(value),
  },
  "held-correlation": { forward: () => 0, slope: () => 0, back: (value) => value, range: [-1, 1] },
};

export const scaleNames = (): CoefficientScale[] => Object.keys(TRANSFORMS) as CoefficientScale[];

type Core = Pick<Estimates, "terms" | "coefficients" | "standardErrors" | "df">;

export const tableOptions = () =>
  ({ ...levelOptions(), exponentiate: boolean().default(false) }) satisfies Schema<TableOptions>;

export function coefficientTable(
  { terms, coefficients, standardErrors, df }: Core,
  options?: TableOptions,
  scales?: readonly CoefficientScale[],
): CoefficientRow[] {
  const { level, exponentiate } = readOptions("table", options, tableOptions);
  const critical = criticalValue(level, df);
  const report = (value: number): number => (exponentiate ? Math.exp(value) : value);
  return terms.map((term, j) => {
    const { forward, slope, back, range } = TRANSFORMS[scales?.[j] ?? "identity"];
    const [estimate, standardError] = [coefficients[j], standardErrors[j]];
    const center = forward(estimate);
    // At the edge of its range a parameter has no interval but itself.
    const error = Number.isFinite(center) ? standardError * slope(estimate) : 0;
    // With a zero standard error (an exact fit, an unselected term) this is infinite, or 0 for a zero estimate.
    const statistic = center === 0 ? 0 : center / error;
    return {
      term,
      estimate: report(estimate),
      standardError,
      statistic,
      pValue: twoSidedPValue(statistic, df),
      lower: report(range?.[0] ?? back(center - critical * error)),
      upper: report(range?.[1] ?? back(center + critical * error)),
    };
  });
}

const MAX_PRINTED_TERMS = 500;

/** A long table leaves out the terms that a selection has set to 0. */
export function renderCoefficients(estimates: Estimates, title = "Coefficients"): string[] {
  const letter = Number.isFinite(estimates.df) ? "t" : "z";
  const columns = {
    term: "",
    estimate: "Estimate",
    standardError: "Std. Error",
    statistic: `${letter} value`,
    pValue: `Pr(>|${letter}|)`,
  };
  const all = estimates.table();
  const shown = all.length > MAX_ROWS ? all.filter((row) => row.estimate !== 0 || row.standardError !== 0) : all;
  const note = shown.length < all.length ? [`(${all.length - shown.length} coefficients of 0 are not shown)`] : [];
  const rows = shown.map((row) => ({ ...row, statistic: Number(row.statistic.toFixed(3)) }));
  return [...renderTable({ title, rows, columns, stars: true }, MAX_PRINTED_TERMS), ...note];
}

export type EstimatesFields<Built extends Estimates, Supplied extends PropertyKey = never> = Fields<
  Built,
  keyof Estimates | Supplied
> &
  Pick<Estimates, "kind" | "terms" | "coefficients" | "df"> & { readonly covariance: Covariance };

/** A factored covariance of more coefficients than this is multiplied out only on demand. */
const MAX_EAGER_TERMS = 200;

/** The fields, with the common ones completed and in the order in which they print. */
export function estimateFields(fields: EstimatesFields<Estimates>, scales?: readonly CoefficientScale[]): object {
  const { kind, terms, coefficients, covariance: given, df, ...own } = fields;
  const core = { terms: [...terms], coefficients: [...coefficients], standardErrors: standardErrorsOf(given), df };
  const isLarge = isFactored(given) && terms.length > MAX_EAGER_TERMS;
  const covariance = isLarge ? lazy(() => fullCovariance(given)) : fullCovariance(given);
  const table = (options?: TableOptions): CoefficientRow[] => coefficientTable(core, options, scales);
  return { kind, ...core, covariance, ...own, table };
}

export interface EstimatesSetup<Built> extends Setup<Built> {
  /** One for each coefficient, if any is not `"identity"`. */
  readonly scales?: readonly CoefficientScale[];
}

/** Estimates with a `table()` that are not a model of their own: a first stage, a function of a fit's coefficients. */
export function buildEstimates<Built extends Estimates = Estimates>(
  fields: EstimatesFields<Built>,
  setup: EstimatesSetup<Built>,
): Built {
  return buildWithBody(estimateFields(fields, setup.scales), setup, (built) => renderCoefficients(built, "Estimates"));
}
