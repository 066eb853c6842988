import { addVectors, makeVector, type Rows } from "../matrix";

export interface Vertex {
  readonly point: number[];
  readonly value: number;
}

/**
 * The least value that the simplex search of Nelder and Mead (1965) meets. The first simplex is `start` and
 * `start` plus each of `edges`. It stops once the values at the vertices differ by at most `tolerance`,
 * or after about `maxEvaluations`. f may be discontinuous, and may return `Infinity`.
 */
export function nelderMead(
  f: (point: readonly number[]) => number,
  start: readonly number[],
  edges: Rows,
  { tolerance, maxEvaluations }: { readonly tolerance: number; readonly maxEvaluations: number },
): Vertex {
  let evaluations = 0;
  const at = (point: number[]): Vertex => {
    evaluations++;
    return { point, value: f(point) };
  };
  const along = (from: readonly number[], to: readonly number[], share: number): Vertex =>
    at(addVectors(from, addVectors(to, from, -1), share));
  const size = edges.length;
  let simplex = [at([...start]), ...edges.map((edge) => at(addVectors(start, edge)))];
  for (;;) {
    simplex.sort((a, b) => Number(a.value > b.value) - Number(a.value < b.value));
    const [best, worst] = [simplex[0], simplex[size]];
    if (evaluations >= maxEvaluations || !(worst.value - best.value > tolerance)) return best;

    const others = simplex.slice(0, size);
    const center = makeVector(start.length, (j) => others.reduce((total, { point }) => total + point[j], 0) / size);
    const reflected = along(center, worst.point, -1);
    if (reflected.value < best.value) {
      const expanded = along(center, worst.point, -2);
      simplex[size] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < simplex[size - 1].value) simplex[size] = reflected;
    else {
      const contracted = along(center, worst.point, reflected.value < worst.value ? -0.5 : 0.5);
      if (contracted.value < Math.min(reflected.value, worst.value)) simplex[size] = contracted;
      else simplex = simplex.map((vertex) => (vertex === best ? best : along(best.point, vertex.point, 0.5)));
    }
  }
}
