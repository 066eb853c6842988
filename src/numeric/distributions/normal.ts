// In every file of this folder `Cdf` is P(X <= x) and `Upper` is P(X > x), each computed directly;
// `Quantile` and `UpperQuantile` are their inverses. Arguments are trusted.
import { coreKernels } from "../../wasm/generated/core";

export const normalDensity = (x: number): number => coreKernels().normalDensity(x);

export const normalCdf = (x: number): number => coreKernels().normalUpper(-x);

export const normalUpper = (x: number): number => coreKernels().normalUpper(x);

export const normalLogUpper = (x: number): number => coreKernels().normalLogUpper(x);

export const normalQuantile = (p: number): number => coreKernels().normalQuantile(p);

export const normalUpperQuantile = (p: number): number => 0 - normalQuantile(p);
