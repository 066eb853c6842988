// Student's t. With df = Infinity it is the normal law.
import { coreKernels } from "../../wasm/generated/core";
import { portableExp, portableLog } from "../special";
import { normalDensity, normalUpper, normalUpperQuantile } from "./normal";

/** From here on the law is normal to the last digit. */
const NORMAL_DF = 1e22;
/** Beyond this the tail is a pure power of x, and x^2 could overflow. */
const POWER_TAIL = 1e100;

export function tDensity(x: number, df: number): number {
  if (df > NORMAL_DF) return normalDensity(x);
  const atOne = coreKernels().logBetaFactor(df / (df + 1), 1 / (df + 1), df / 2, 0.5);
  return Math.exp(atOne + ((df + 1) / 2) * (Math.log1p(1 / df) - Math.log1p((x * x) / df)));
}

/** log P(|T| > size). */
function logBothTails(size: number, df: number): number {
  if (size > POWER_TAIL) return logBothTails(POWER_TAIL, df) - df * portableLog(size / POWER_TAIL);
  const total = df + size * size;
  return coreKernels().logBetaTail(df / total, (size * size) / total, df / 2, 0.5);
}

export function tUpper(x: number, df: number): number {
  if (df > NORMAL_DF) return normalUpper(x);
  const tail = portableExp(logBothTails(Math.abs(x), df)) / 2;
  return x < 0 ? 1 - tail : tail;
}

export const tCdf = (x: number, df: number): number => tUpper(-x, df);

export function tUpperQuantile(p: number, df: number): number {
  if (df > NORMAL_DF) return normalUpperQuantile(p);
  if (p > 0.5) return -tUpperQuantile(1 - p, df);
  const x = Math.sqrt(df / coreKernels().betaOddsInverse(2 * p, df / 2, 0.5));
  if (!(x > POWER_TAIL)) return x;
  return POWER_TAIL * portableExp((logBothTails(POWER_TAIL, df) - portableLog(2 * p)) / df);
}

export const tQuantile = (p: number, df: number): number => 0 - tUpperQuantile(p, df);
