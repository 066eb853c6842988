// The classical covariance of least squares, and those that allow unequal variances (MacKinnon and White 1985).
import { choice, type OptionSpec } from "../../data/options";
import { FULL_LEVERAGE } from "../../numeric/design-basis";
import { type Rows, sandwich, scaleMatrix } from "../../numeric/matrix";
import { gram, rowForms } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";

/** `"model"` assumes equal variances. The others are sandwiches, each correcting for leverage more than the last. */
export type LeastSquaresVariance = "model" | "hc0" | "hc1" | "hc2" | "hc3";

export const varianceOption = (): OptionSpec<LeastSquaresVariance> =>
  choice(["model", "hc0", "hc1", "hc2", "hc3"]).default("model");

/** What multiplies a row's squared residual. */
const INFLATIONS: Record<Exclude<LeastSquaresVariance, "model">, (leverage: number, rowsPerDf: number) => number> = {
  hc0: () => 1,
  hc1: (_, rowsPerDf) => rowsPerDf,
  hc2: (h) => (h > FULL_LEVERAGE ? 0 : 1 / (1 - h)),
  hc3: (h) => (h > FULL_LEVERAGE ? 0 : 1 / ((1 - h) * (1 - h))),
};

/** A regression on the columns of `q`, with any case weights multiplied in. */
export interface Projection {
  readonly q: F64s;
  readonly residuals: F64s;
  /** How often each row counts. Default once. */
  readonly frequencies?: F64s;
  /** The inverse of Q' diag(frequencies) Q. */
  readonly bread: Rows;
}

/** sigma, and the covariance of the coefficients of `q`. */
export function projectionCovariance(
  { q, residuals, frequencies, bread }: Projection,
  variance: LeastSquaresVariance,
): { scale: number; inner: number[][] } {
  const kernels = coreKernels();
  const n = residuals.length;
  const rows = frequencies ? kernels.sumValues(frequencies, n) : n;
  const df = rows - bread.length;
  return withArena((arena) => {
    const squares = arena.f64(n);
    kernels.multiplyEntries(squares, residuals, residuals, n);
    if (frequencies) kernels.multiplyEntries(squares, squares, frequencies, n);
    const meanSquare = kernels.sumValues(squares, n) / df;
    const scale = Math.sqrt(meanSquare);
    if (variance === "model") return { scale, inner: scaleMatrix(bread, meanSquare) };
    const leverages = rowForms(arena.f64(n), q, bread);
    for (let i = 0; i < n; i++) squares.set(i, squares.get(i) * INFLATIONS[variance](leverages.get(i), rows / df));
    return { scale, inner: sandwich(bread, gram(q, n, squares)) };
  });
}

/** Says which rows a sandwich cannot see. `kept` gives the user's index of each. */
export function leverageWarnings(leverages: Float64Array, variance: LeastSquaresVariance, kept: Int32Array): string[] {
  const rows = variance === "model" ? [] : kept.filter((_, i) => leverages[i] > FULL_LEVERAGE);
  if (rows.length === 0) return [];
  const subject =
    rows.length > 1
      ? `Rows ${rows.slice(0, 10).join(", ")}${rows.length > 10 ? ", ..." : ""} have`
      : `Row ${rows[0]} has`;
  return [
    `${subject} leverage 1 and so no residual, which leaves the ${variance.toUpperCase()} standard errors too small.`,
  ];
}
