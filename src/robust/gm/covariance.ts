// Every covariance of a GM-estimate is scale^2 P^-1 Q P^-1, for the pairs (P, Q) of Du and Wiens (2000).

import { FULL_LEVERAGE } from "../../numeric/design-basis";
import { sandwich, scaleMatrix, symmetrize, zeroMatrix } from "../../numeric/matrix";
import { invert } from "../../numeric/solve";
import { coreKernels } from "../../wasm/generated/core";
import { cannotEstimate, type GmEquations, type GmVariance } from "./equations";
import { observedSlope } from "./iterate";

export interface Sandwich {
  /** P^-1. */
  readonly inverse: number[][];
  /** P^-1 Q P^-1. */
  readonly product: number[][];
  /** The leverages p_i. */
  leverages(): Float64Array;
  /** The rows whose terms a jackknife left undivided, their leverage being 1 or more. */
  readonly undivided: readonly number[];
}

function inverseOf(p: number[][]): number[][] {
  const inverse = invert(p);
  if (inverse) return symmetrize(inverse);
  throw cannotEstimate("The covariance does not exist: too few rows lie where psi has a slope.");
}

/** psi'(u) w^(1 - a) z' inverse z, for one copy of each row that `slopes` does not leave out. */
function leveragesUnder(equations: GmEquations, inverse: number[][], slopes = equations.slopes.read()): Float64Array {
  const [weights, divisors] = [equations.weights.read(), equations.divisors.read()];
  return equations.quadraticForms(inverse).map((form, i) => (slopes[i] * weights[i] * form) / divisors[i] + 0);
}

/** Q = sum term w^2 z z', each term divided by 1 - p_i if there are `leverages`. */
function middle(equations: GmEquations, terms: Float64Array, leverages?: Float64Array): [number[][], number[]] {
  const { spare, weights, counts, n } = equations;
  const undivided: number[] = [];
  for (let i = 0; leverages && i < n; i++) {
    if (leverages[i] < FULL_LEVERAGE) terms[i] /= 1 - leverages[i];
    else undivided.push(i);
  }
  spare.write(terms);
  for (const factor of [weights, weights, counts]) coreKernels().multiplyEntries(spare, spare, factor, n);
  return [equations.crossProducts(spare), undivided];
}

function fromObserved(equations: GmEquations, { jackknife }: { jackknife: boolean }): Sandwich {
  const inverse = inverseOf(observedSlope(equations));
  const known = jackknife ? leveragesUnder(equations, inverse) : undefined;
  const [q, undivided] = middle(
    equations,
    equations.values.read().map((value) => value * value),
    known,
  );
  return {
    inverse,
    product: sandwich(inverse, q),
    leverages: () => known ?? leveragesUnder(equations, inverse),
    undivided,
  };
}

/** The mean and variance of psi', and the mean square of psi. */
function psiMoments({ values, slopes, counts, spare, n, k, size }: GmEquations): [number, number, number] {
  const core = coreKernels();
  const mean = core.dotProduct(slopes, counts, n) / size;
  if (!(mean > 0)) throw cannotEstimate("The covariance does not exist: the mean slope of psi is not positive.");
  core.multiplyEntries(spare, slopes, slopes, n);
  const variance = (core.dotProduct(spare, counts, n) - size * mean * mean) / (size - 1);
  core.multiplyEntries(spare, values, values, n);
  return [mean, variance, core.dotProduct(spare, counts, n) / (size - k)];
}

function fromExchangeable(equations: GmEquations, { corrected }: { corrected: boolean }): Sandwich {
  const { n, k, size, factors } = equations;
  const [mean, variance, meanSquare] = psiMoments(equations);
  const inverse = inverseOf(scaleMatrix(equations.crossProducts(factors), mean));
  const correction = corrected ? 1 + (k * variance) / (size * mean * mean) : 1;
  const [q, undivided] = middle(equations, new Float64Array(n).fill(correction * correction * meanSquare));
  return { inverse, product: sandwich(inverse, q), leverages: () => leveragesUnder(equations, inverse), undivided };
}

function fromAdjusted(equations: GmEquations): Sandwich {
  const { n, size, spare, factors, counts } = equations;
  const core = coreKernels();
  const [mean, , meanSquare] = psiMoments(equations);
  const rising = equations.slopes.read().map((slope) => Math.max(0, slope));
  const share = core.dotProduct(spare.write(rising.map(Math.sign)), counts, n) / size;
  core.multiplyEntries(spare, spare, factors, n);
  const unscaled = inverseOf(scaleMatrix(equations.crossProducts(spare), mean));
  const leverages = leveragesUnder(equations, unscaled, rising);
  const [q, undivided] = middle(equations, new Float64Array(n).fill(meanSquare), leverages);
  const inverse = scaleMatrix(unscaled, share);
  return { inverse, product: sandwich(inverse, q), leverages: () => leverages, undivided };
}

interface Variance {
  /** It takes psi to be independent of the design, which holds only for the Mallows type. */
  readonly isMallowsOnly: boolean;
  make(equations: GmEquations): Sandwich;
}

export const VARIANCES: Readonly<Record<GmVariance, Variance>> = {
  sandwich: { isMallowsOnly: false, make: (equations) => fromObserved(equations, { jackknife: false }) },
  jackknife: { isMallowsOnly: false, make: (equations) => fromObserved(equations, { jackknife: true }) },
  exchangeable: { isMallowsOnly: true, make: (equations) => fromExchangeable(equations, { corrected: false }) },
  "adjusted-jackknife": { isMallowsOnly: true, make: fromAdjusted },
  huber: { isMallowsOnly: true, make: (equations) => fromExchangeable(equations, { corrected: true }) },
};

/** The matrices of the problem's `variance`, at a fit that is not exact. Leaves psi evaluated. */
export function sandwichOf(equations: GmEquations): Sandwich {
  equations.evaluate();
  return VARIANCES[equations.problem.variance].make(equations);
}

/** The covariance of the coefficients in scaled units. */
export function scaledCovariance(equations: GmEquations): { covariance: number[][]; undivided: readonly number[] } {
  if (equations.isExact) return { covariance: zeroMatrix(equations.k), undivided: [] };
  const { product, undivided } = sandwichOf(equations);
  return { covariance: scaleMatrix(product, equations.scale * equations.scale), undivided };
}
