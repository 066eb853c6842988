import type { SummaryTable } from "../results/printing/summary";
import type { Estimates } from "../results/types";

/** The exponentials of a fit's coefficients, with their limits, for its summary. */
export const ratioTable = (fit: Estimates, title: string): SummaryTable => ({
  title,
  rows: fit.table({ exponentiate: true }),
  columns: { term: "", estimate: "Ratio", lower: "95% lower", upper: "95% upper" },
});
