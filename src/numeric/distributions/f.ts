// Snedecor's F. The denominator's df may be Infinity.
import { coreKernels } from "../../wasm/generated/core";
import { betaTail } from "./beta";
import { chiSquareCdf, chiSquareQuantile, chiSquareUpper, chiSquareUpperQuantile } from "./gamma";

export function fCdf(x: number, df1: number, df2: number): number {
  if (df2 === Infinity) return chiSquareCdf(df1 * x, df1);
  const odds = (df1 * Math.max(x, 0)) / df2;
  return betaTail(1 / (1 + 1 / odds), 1 / (1 + odds), df1 / 2, df2 / 2);
}

export const fUpper = (x: number, df1: number, df2: number): number =>
  df2 === Infinity ? chiSquareUpper(df1 * x, df1) : fCdf(1 / Math.max(x, 0), df2, df1);

export function fQuantile(p: number, df1: number, df2: number): number {
  if (df2 === Infinity) return chiSquareQuantile(p, df1) / df1;
  return (coreKernels().betaOddsInverse(p, df1 / 2, df2 / 2) * df2) / df1;
}

export const fUpperQuantile = (p: number, df1: number, df2: number): number =>
  df2 === Infinity ? chiSquareUpperQuantile(p, df1) / df1 : 1 / fQuantile(p, df2, df1);
