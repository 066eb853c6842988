import { gee, leastSquares } from "../../src/index";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";

/** Simulated data, and R's refits of them. */
export const R = loadFixture(import.meta.url, "engine");
export const N = R.rows.y.length;
export const CLUSTERS = R.weights[0].length;

export const weighted = (options = {}, rows = R.rows) =>
  leastSquares("y ~ x + g", rows, { caseWeights: "w", ...options });
export const poisson = (options = {}, rows = R.visits) =>
  gee("y ~ x", rows, { cluster: "id", family: "poisson", correlation: "independence", tolerance: 1e-12, ...options });

export const limits = (result, options) => result.table(options).map(({ lower, upper }) => [lower, upper]);
export const repeat = (data, counts) =>
  takeRows(
    data,
    counts.flatMap((count, i) => times(count, () => i)),
  );
export const without = (data, deleted) =>
  repeat(
    data,
    data.y.map((_, i) => Number(!deleted.includes(i))),
  );

/** Rows of seeded draws. */
export function planOf(rows, size, draw) {
  const source = random(size);
  return times(rows, () => times(size, () => draw(source)));
}
