import { coreKernels } from "../../wasm/generated/core";
import { portableExp } from "../special";

/** The lower tail at x, given with its complement y so that neither is rounded. */
export const betaTail = (x: number, y: number, a: number, b: number): number =>
  x <= 0 ? 0 : y <= 0 ? 1 : portableExp(coreKernels().logBetaTail(x, y, a, b));

export const betaCdf = (x: number, a: number, b: number): number => betaTail(x, 1 - x, a, b);

export const betaUpper = (x: number, a: number, b: number): number => betaTail(1 - x, x, b, a);

export const betaQuantile = (p: number, a: number, b: number): number =>
  1 / (1 + 1 / coreKernels().betaOddsInverse(p, a, b));

export const betaUpperQuantile = (p: number, a: number, b: number): number =>
  1 / (1 + coreKernels().betaOddsInverse(p, b, a));
