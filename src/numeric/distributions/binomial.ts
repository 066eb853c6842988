// The number k of successes in n trials of chance p.
import { coreKernels } from "../../wasm/generated/core";
import { betaCdf, betaUpper } from "./beta";

export function binomialLogMass(k: number, n: number, p: number): number {
  if (k < 0 || k > n) return -Infinity;
  if (k === 0) return n === 0 ? 0 : n * Math.log1p(-p);
  if (k === n) return n * Math.log(p);
  return coreKernels().logBetaFactor(p, 1 - p, k, n - k) + Math.log(n / (k * (n - k)));
}

/** P(X <= k). */
export const binomialCdf = (k: number, n: number, p: number): number =>
  k < 0 ? 0 : k >= n ? 1 : betaUpper(p, k + 1, n - k);

/** P(X > k). */
export const binomialUpper = (k: number, n: number, p: number): number =>
  k < 0 ? 1 : k >= n ? 0 : betaCdf(p, k + 1, n - k);
