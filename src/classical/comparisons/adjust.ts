import { choice, numbers, readArgument, readOptions, type Schema } from "../../data/options";
import { order } from "../../numeric/order-statistics";

/**
 * An adjustment for multiple tests. `"holm"` and `"bonferroni"` control the chance of any false
 * rejection; `"benjamini-hochberg"` controls the expected share of false ones.
 */
export type Adjustment = "holm" | "bonferroni" | "benjamini-hochberg" | "none";

/** Options of `adjustPValues`. */
export interface AdjustOptions {
  /** The adjustment. Default `"holm"`. */
  readonly adjust?: Adjustment;
}

export const adjustOptions = (): Schema<Required<AdjustOptions>> => ({
  adjust: choice(["holm", "bonferroni", "benjamini-hochberg", "none"]).default("holm"),
});

/** Each takes the m p-values in ascending order. */
const ADJUSTMENTS: Record<Adjustment, (ascending: number[], m: number) => number[]> = {
  none: (ascending) => ascending,
  bonferroni: (ascending, m) => ascending.map((p) => m * p),
  holm(ascending, m) {
    const adjusted = ascending.map((p, i) => (m - i) * p);
    for (let i = 1; i < m; i++) adjusted[i] = Math.max(adjusted[i], adjusted[i - 1]);
    return adjusted;
  },
  "benjamini-hochberg"(ascending, m) {
    const adjusted = ascending.map((p, i) => (m / (i + 1)) * p);
    for (let i = m - 2; i >= 0; i--) adjusted[i] = Math.min(adjusted[i], adjusted[i + 1]);
    return adjusted;
  },
};

/**
 * Adjusts p-values for multiple testing, by the method of Holm (1979), of Bonferroni, or of Benjamini
 * and Hochberg (1995). They keep their order.
 *
 * @example
 * ```ts
 * adjustPValues([0.01, 0.04, 0.03]); // [0.03, 0.06, 0.06]
 * adjustPValues([0.01, 0.04, 0.03], { adjust: "benjamini-hochberg" }); // [0.03, 0.04, 0.04]
 * ```
 */
export function adjustPValues(pValues: ArrayLike<number>, options?: AdjustOptions): number[] {
  const { adjust } = readOptions("adjustPValues", options, adjustOptions);
  const values = readArgument("adjustPValues", "pValues", pValues, numbers({ min: 0, max: 1 }));
  const places = order(values);
  const adjusted = ADJUSTMENTS[adjust](
    Array.from(places, (i) => values[i]),
    values.length,
  );
  for (const [i, place] of places.entries()) values[place] = Math.min(1, adjusted[i]);
  return values;
}
