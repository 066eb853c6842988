import type { CoefficientRow } from "midrank";
import { element, scrollable } from "./dom";

export interface Estimator {
  readonly name: string;
  readonly rows: readonly CoefficientRow[];
}

const digits = (value: number): string =>
  (Number.isFinite(value) ? value.toPrecision(4) : String(value)).replace(/^-/, "−");

const COLUMNS: readonly [heading: string, text: (row: CoefficientRow) => string][] = [
  ["Estimate", (row) => digits(row.estimate)],
  ["SE", (row) => digits(row.standardError)],
  ["95% interval", (row) => `${digits(row.lower)} to ${digits(row.upper)}`],
  ["p", ({ pValue }) => (pValue < 1e-4 ? "< 0.0001" : pValue.toPrecision(2))],
];

/** The coefficients of the first estimator, with those of the others beside them. */
export function coefficientTable(estimators: readonly Estimator[], { withPValues = true } = {}): HTMLElement {
  const columns = withPValues ? COLUMNS : COLUMNS.slice(0, -1);
  const names = estimators.map(({ name }) => element("th", { colSpan: columns.length, scope: "colgroup" }, name));
  const headings = estimators.flatMap(() => columns.map(([heading]) => element("th", { scope: "col" }, heading)));
  const body = estimators[0].rows.map(({ term }) => {
    const rows = estimators.map(({ rows }) => rows.find((row) => row.term === term));
    const cells = rows.flatMap((row) => columns.map(([, text]) => element("td", {}, row ? text(row) : "")));
    return element("tr", {}, element("th", { scope: "row" }, term), ...cells);
  });
  const head = [
    element("tr", {}, element("td"), ...names),
    element("tr", {}, element("th", { scope: "col" }, "Term"), ...headings),
  ];
  return scrollable("Coefficients", element("table", {}, element("thead", {}, ...head), element("tbody", {}, ...body)));
}
