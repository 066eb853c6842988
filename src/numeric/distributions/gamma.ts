// The gamma law with unit scale, and chi-square.
import { coreKernels } from "../../wasm/generated/core";
import { portableExp } from "../special";

const tail = (x: number, shape: number, upper: boolean): number =>
  portableExp(coreKernels().logGammaTail(Math.max(x, 0), shape, upper));

/** For x > 0. */
export const gammaDensity = (x: number, shape: number): number =>
  portableExp(coreKernels().logGammaFactor(x, shape)) / x;

const gammaCdf = (x: number, shape: number): number => tail(x, shape, false);

const gammaUpper = (x: number, shape: number): number => tail(x, shape, true);

const gammaQuantile = (p: number, shape: number): number => coreKernels().gammaTailInverse(p, shape, false);

const gammaUpperQuantile = (p: number, shape: number): number => coreKernels().gammaTailInverse(p, shape, true);

export const chiSquareCdf = (x: number, df: number): number => gammaCdf(x / 2, df / 2);

export const chiSquareUpper = (x: number, df: number): number => gammaUpper(x / 2, df / 2);

export const chiSquareQuantile = (p: number, df: number): number => 2 * gammaQuantile(p, df / 2);

export const chiSquareUpperQuantile = (p: number, df: number): number => 2 * gammaUpperQuantile(p, df / 2);
