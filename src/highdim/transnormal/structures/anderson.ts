import { withArena } from "../../../wasm/arena";
import { coreKernels } from "../../../wasm/generated/core";

const MAX_DEPTH = 6;
/** The most numbers that the history may hold. */
const MAX_HISTORY = 5e7;

interface Visit {
  readonly image: Float64Array;
  readonly step: Float64Array;
  /** The products of `step` with those of the visits before, oldest first, and last with itself. */
  readonly products: number[];
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/**
 * Anderson's (1965) acceleration of an iteration x <- x + step(x) whose steps never lengthen. It moves to
 * the mixture of the last few images whose mixed step is shortest, and takes back a move that did harm.
 */
export class AndersonMixer {
  private visits: Visit[] = [];
  private readonly depth: number;

  constructor(length: number) {
    this.depth = Math.max(1, Math.min(MAX_DEPTH, Math.floor(MAX_HISTORY / (2 * length))));
  }

  /** Where to go from `point`. Keeps `step`. */
  next(point: Float64Array, step: Float64Array): Float64Array {
    const squaredLength = dot(step, step);
    const last = this.visits.at(-1);
    if (last && this.visits.length > 1 && squaredLength > last.products[last.products.length - 1]) {
      this.visits = [];
      return last.image;
    }
    if (this.visits.length === this.depth) {
      this.visits.shift();
      for (const { products } of this.visits) products.shift();
    }
    const image = new Float64Array(point.length);
    for (let at = 0; at < image.length; at++) image[at] = point[at] + step[at];
    this.visits.push({ image, step, products: [...this.visits.map((visit) => dot(visit.step, step)), squaredLength] });

    const weights = this.weights();
    if (!weights) return image;
    const mixed = new Float64Array(point.length);
    for (const [v, visit] of this.visits.entries()) {
      const [weight, values] = [weights[v], visit.image];
      for (let at = 0; at < mixed.length; at++) mixed[at] += weight * values[at];
    }
    return mixed;
  }

  /** The weights, summing to 1, of the shortest mixed step. */
  private weights(): number[] | undefined {
    const count = this.visits.length;
    return withArena((arena) => {
      const [gram, solution] = [arena.f64(count * count), arena.f64(count).fill(1)];
      for (const [v, { products }] of this.visits.entries()) {
        for (const [w, product] of products.entries()) gram.set(w * count + v, product);
      }
      if (coreKernels().factorCholesky(gram, count, 1e-12) >= 0) return undefined;
      coreKernels().solveCholesky(gram, count, solution);
      const total = coreKernels().sumValues(solution, count);
      return solution.toArray().map((value) => value / total);
    });
  }
}
