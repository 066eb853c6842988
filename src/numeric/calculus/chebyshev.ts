const MAX_DEGREE = 32;

/** A polynomial through `values` at the Chebyshev points `nodes`, by the barycentric formula (Salzer 1972). */
function barycentric(nodes: readonly number[], values: readonly number[]): (x: number) => number {
  const last = nodes.length - 1;
  return (x) => {
    let [numerator, denominator] = [0, 0];
    for (let i = 0; i <= last; i++) {
      if (x === nodes[i]) return values[i];
      const weight = ((i % 2 === 0 ? 1 : -1) * (i === 0 || i === last ? 0.5 : 1)) / (x - nodes[i]);
      numerator += weight * values[i];
      denominator += weight;
    }
    return numerator / denominator;
  };
}

/** The size of the interpolant's last two Chebyshev coefficients. */
function tailSize(nodes: readonly number[], values: readonly number[]): number {
  const degree = nodes.length - 1;
  const terms = values.map((value, i) => (i % 2 === 0 ? value : -value) * (i === 0 || i === degree ? 0.5 : 1));
  const sum = (factor: (i: number) => number): number => terms.reduce((total, term, i) => total + term * factor(i), 0);
  return (Math.abs(sum(() => 1)) + 2 * Math.abs(sum((i) => nodes[i]))) / degree;
}

/**
 * A polynomial within about `tolerance` of a smooth f on [-1, 1], and equal to it at both ends; `undefined` if degree 32
 * is not enough. The points come from square roots, which unlike cosines are the same in every engine.
 */
export function chebyshevInterpolant(f: (x: number) => number, tolerance: number): ((x: number) => number) | undefined {
  let nodes = [-1, 0, 1];
  let values = nodes.map((x) => f(x));
  while (nodes.length <= MAX_DEGREE) {
    const [coarse, known] = [nodes, values];
    // Twice the cosine of half the angle between neighbours.
    const divisor = Math.sqrt(2 - 2 * coarse[1]);
    nodes = coarse.flatMap((x, i) => (i > 0 ? [(coarse[i - 1] + x) / divisor, x] : x));
    values = nodes.map((x, i) => (i % 2 === 0 ? known[i / 2] : f(x)));
    if (tailSize(nodes, values) <= tolerance) return barycentric(nodes, values);
  }
  return undefined;
}
