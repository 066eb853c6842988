// Reading a result against the truth.
import { type Estimates, type Fit, type Test, waldTest } from "midrank";
import type { Verdict } from "../harness/calibration";
import { NULL_TERMS } from "./data";

type Limits = { readonly lower: number | null; readonly upper: number | null };

/** A limit that is `null` was not reached. */
export const isWithin = ({ lower, upper }: Limits, truth: number): boolean =>
  (lower ?? -Infinity) <= truth && truth <= (upper ?? Infinity);

export function rowOf<Row extends { readonly term: string }>(rows: readonly Row[], term: string): Row {
  const row = rows.find((candidate) => candidate.term === term);
  if (!row) throw new Error(`There is no term "${term}".`);
  return row;
}

export const estimateOf = (fit: Pick<Estimates, "terms" | "coefficients">, term: string): number =>
  fit.coefficients[fit.terms.indexOf(term)];

export const covers = (fit: Pick<Estimates, "table">, term: string, truth: number, level = 0.95): boolean =>
  isWithin(rowOf(fit.table({ level }), term), truth);

export function intervalCovers({ interval }: Pick<Test, "interval">, truth: number): boolean {
  return interval ? isWithin({ lower: interval[0], upper: interval[1] }, truth) : false;
}

export const rejects = ({ pValue }: { readonly pValue: number }, significance = 0.05): boolean =>
  pValue <= significance;

/** The interval for the slope of x1, and the Wald test that x2 and x3 do not matter. */
export const judge = (fit: Fit, slope = 1): Verdict => ({
  covered: covers(fit, "x1", slope),
  rejected: rejects(waldTest(fit, NULL_TERMS)),
});

/** A slope that a penalty sets to 0 has no variance, and so no joint test. This reads the table's test of x2. */
export const judgeSelection = (fit: Pick<Estimates, "table">, slope = 1): Verdict => ({
  covered: covers(fit, "x1", slope),
  rejected: rejects(rowOf(fit.table(), "x2")),
});
