import { Bytes, F64s, setF64 } from "../core/memory";
import { randomUniform } from "./generator";
import { randomNormal } from "./normal";

/** Inversion starts from exp(-mean), so a larger mean is first cut down to this. */
const INVERTED_MEAN: f64 = 30;

/** Exponential with mean 1. */
export function randomExponential(state: Bytes): f64 {
  return -Math.log(randomUniform(state));
}

/** Gamma with scale 1 (Marsaglia and Tsang 2000). shape: positive and finite. Chi-square(df) is twice gamma(df/2). */
export function randomGamma(state: Bytes, shape: f64): f64 {
  const boost = shape < 1 ? Math.exp(-randomExponential(state) / shape) : 1.0;
  const d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3.0;
  const c = 1 / sqrt(9 * d);
  while (true) {
    const x = randomNormal(state);
    const root = 1 + c * x;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = randomUniform(state);
    const square = x * x;
    if (u < 1 - 0.0331 * square * square || !(Math.log(u) >= 0.5 * square + d * (1 - v + Math.log(v)))) {
      return boost * d * v;
    }
  }
}

/** Poisson. mean: non-negative and finite. */
export function randomPoisson(state: Bytes, mean: f64): f64 {
  let count: f64 = 0;
  let rest = mean;
  // Jump to the m-th arrival of the process; if that overshoots, keep the earlier arrivals that fall short.
  while (rest > INVERTED_MEAN) {
    const m = floor(0.875 * rest);
    const arrival = randomGamma(state, m);
    if (arrival > rest) {
      for (let i: f64 = 1; i < m; i++) count += f64(randomUniform(state) * arrival < rest);
      return count;
    }
    count += m;
    rest -= arrival;
  }
  let mass = Math.exp(-rest);
  let u = randomUniform(state);
  let k: f64 = 0;
  while (u > mass && mass > 0) {
    u -= mass;
    k++;
    mass *= rest / k;
  }
  return count + k;
}

export function fillUniform(state: Bytes, target: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, randomUniform(state));
}

export function fillNormal(state: Bytes, target: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, randomNormal(state));
}

export function fillExponential(state: Bytes, target: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, randomExponential(state));
}

export function fillGamma(state: Bytes, target: F64s, n: i32, shape: f64): void {
  for (let i = 0; i < n; i++) setF64(target, i, randomGamma(state, shape));
}

export function fillPoisson(state: Bytes, target: F64s, n: i32, mean: f64): void {
  for (let i = 0; i < n; i++) setF64(target, i, randomPoisson(state, mean));
}
