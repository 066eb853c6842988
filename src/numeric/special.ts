// Functions with the same bits in every engine, which JavaScript's Math does not promise.
import { coreKernels } from "../wasm/generated/core";

export const portableExp = (x: number): number => coreKernels().portableExp(x);

export const portableLog = (x: number): number => coreKernels().portableLog(x);

/** log Gamma(x), for x > 0. */
export const logGamma = (x: number): number => coreKernels().logGamma(x);

/** The log of the number of ways to choose k of n, for 0 <= k <= n. */
export function logChoose(n: number, k: number): number {
  if (k === 0 || k === n) return 0;
  // The beta factor at its mode is small, so nothing cancels however large n is.
  const [x, y] = [k / n, (n - k) / n];
  const entropy = -k * portableLog(x) - (n - k) * portableLog(y);
  return coreKernels().logBetaFactor(x, y, k, n - k) + entropy - portableLog(k * y);
}

/** The number of subsets of k among n, or Infinity once it passes `limit`. */
export function subsetCount(n: number, k: number, limit = Number.MAX_VALUE): number {
  let count = 1;
  for (let j = 0; j < Math.min(k, n - k) && count <= limit; j++) count = (count * (n - j)) / (j + 1);
  return count <= limit ? count : Infinity;
}
