// The weights that also depend on the residuals of an initial fit: HBR (Chang et al. 1999) and the
// bad-leverage weights of Terpstra and McKean (2005).
import { chiSquareQuantile } from "../../numeric/distributions/gamma";
import { mapPower } from "../../numeric/elementary";
import { mad, median } from "../../numeric/order-statistics";
import { sum } from "../../numeric/sums";
import { roundingOf } from "../../subsets/units";
import type { PairWeights } from "./pairs/pair-weights";

/** How initial residuals become weights. Plain data. */
export interface ResidualRule {
  readonly name: "hbr" | "bad-leverage";
  /** For each row, min(1, cutoff / distance^2). */
  readonly ratios: Float64Array;
  readonly weightTuning: number;
  readonly exponent: number;
  readonly tuning: number | undefined;
}

export interface ResidualWeights {
  readonly pairs: PairWeights;
  readonly initialResiduals: Float64Array;
  readonly tuning?: number | null;
  readonly warnings: readonly string[];
}

/** The h_i of GR weights. */
export const leverageFactors = (ratios: Float64Array, exponent: number): Float64Array =>
  exponent === 2 ? ratios : mapPower(ratios, new Float64Array(ratios.length).fill(exponent / 2));

function highBreakdown(
  { ratios, tuning }: ResidualRule,
  standardized: Float64Array,
): Pick<ResidualWeights, "pairs" | "tuning"> {
  const a = standardized.map((residual, i) => (residual === 0 ? 0 : residual / ratios[i]));
  const center = median(a);
  const root = tuning === undefined ? Math.abs(center + 3 * mad(a, center)) : Math.sqrt(tuning);
  const numbers = a.map((value) => (value === 0 ? 0 : Math.abs(value) / root));
  return { pairs: { kind: "hbr", numbers }, tuning: tuning ?? root * root };
}

function badLeverage(
  { ratios, exponent, weightTuning }: ResidualRule,
  standardized: Float64Array,
): Pick<ResidualWeights, "pairs"> {
  const limit = Math.sqrt(chiSquareQuantile(weightTuning, 1));
  const numbers = leverageFactors(ratios, exponent).map((factor, i) =>
    Math.abs(standardized[i]) > limit ? factor : 1,
  );
  return { pairs: { kind: "product", numbers } };
}

/** With no scale to measure them by, the rows off the initial fit are infinitely far from it. */
function ofExactFit({ name }: ResidualRule, deviations: Float64Array, tolerance: number): ResidualWeights {
  const initialResiduals = deviations.map((value) => (Math.abs(value) <= tolerance ? 0 : value * Infinity));
  const numbers = initialResiduals.map((value) => Number(value === 0));
  const count = sum(numbers);
  return {
    pairs: { kind: "product", numbers },
    initialResiduals,
    tuning: name === "hbr" ? null : undefined,
    warnings: [`The initial fit is exact for ${count} of the ${numbers.length} rows, so the others get no weight.`],
  };
}

/** The weights that the initial `residuals` of the response `y` give. */
export function residualWeights(rule: ResidualRule, residuals: Float64Array, y: ArrayLike<number>): ResidualWeights {
  const center = median(residuals);
  const [scale, rounding] = [mad(residuals, center), 10 * roundingOf(y)];
  if (scale <= rounding)
    return ofExactFit(
      rule,
      residuals.map((value) => value - center),
      100 * rounding,
    );
  const initialResiduals = residuals.map((residual) => residual / scale);
  return {
    ...(rule.name === "hbr" ? highBreakdown : badLeverage)(rule, initialResiduals),
    initialResiduals,
    warnings: [],
  };
}
