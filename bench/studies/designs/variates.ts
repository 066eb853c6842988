import { column, type Draws } from "../../harness/draws";

export const bernoulli = (draws: Draws, probability = 0.5): number => Number(draws.uniform() < probability);

export const logistic = (value: number): number => 1 / (1 + Math.exp(-value));

/** Above this mean a count is drawn as a rounded normal. */
const LARGE_MEAN = 1000;

/** The arrivals of a unit-rate process before time `mean`. */
export function poisson(draws: Draws, mean: number): number {
  if (mean > LARGE_MEAN) return Math.round(mean + Math.sqrt(mean) * draws.normal());
  let count = 0;
  for (let time = draws.exponential(); time < mean; time += draws.exponential()) count++;
  return count;
}

/** Standard normals, each pair with the same correlation. */
export function exchangeableNormals(draws: Draws, size: number, correlation: number): Float64Array {
  const shared = Math.sqrt(correlation) * draws.normal();
  return column(size, () => shared + Math.sqrt(1 - correlation) * draws.normal());
}

/** A stationary first-order autoregression of standard normals. */
export function autoregressiveNormals(draws: Draws, size: number, correlation: number): Float64Array {
  const values = column(size, draws.normal);
  for (let i = 1; i < size; i++) values[i] = correlation * values[i - 1] + Math.sqrt(1 - correlation ** 2) * values[i];
  return values;
}
