import { MidrankError } from "../../error";
import type { F64s } from "../../wasm/blocks";

/** The moment estimators of phi and alpha: those of Prentice (1988), or of Liang and Zeger (1986), which subtract p. */
export type MomentsName = "prentice" | "liang-zeger";

/** What a correlation is estimated from. The product of two residuals has expectation phi k_s k_t times their correlation. */
export interface Moments {
  readonly name: MomentsName;
  /** u. */
  readonly residuals: F64s;
  /** k. */
  readonly factors: F64s;
  /** k u. */
  readonly products: F64s;
  /** k^2. */
  readonly squares: F64s;
  /** How often each row's cluster counts. */
  readonly frequencies: F64s;
  readonly phi: number;
  /** p. */
  readonly terms: number;
}

export function tooFewPairs(which: string, count: number): MidrankError {
  return new MidrankError(
    "too-few-observations",
    `There are ${count > 0 ? "too few" : "no"} pairs of rows ${which} to estimate their correlation. Use a simpler structure, such as correlation: "exchangeable" or "independence".`,
  );
}

/** Each parameter as a mean over its own pairs. `sumPairs` gives their sums of x_s x_t, and `which` says which they are. */
export function meanOverPairs(
  moments: Moments,
  sumPairs: (x: F64s) => number[],
  which: (parameter: number) => string,
): number[] {
  const isPrentice = moments.name === "prentice";
  const sums = sumPairs(isPrentice ? moments.products : moments.residuals);
  return sumPairs(isPrentice ? moments.squares : moments.factors).map((count, k) => {
    const divisor = isPrentice ? count : count - moments.terms;
    if (!(divisor > 0)) throw tooFewPairs(which(k), count);
    return sums[k] / (moments.phi * divisor);
  });
}
