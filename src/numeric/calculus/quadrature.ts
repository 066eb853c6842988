// The 15-point Kronrod rule on [-1, 1], from the outside in, and the 7-point Gauss rule within it.
const NODES = [
  0.9914553711208126, 0.9491079123427585, 0.8648644233597691, 0.7415311855993945, 0.5860872354676911,
  0.4058451513773972, 0.20778495500789848, 0,
];
const KRONROD = [
  0.022935322010529224, 0.06309209262997856, 0.10479001032225019, 0.14065325971552592, 0.1690047266392679,
  0.19035057806478542, 0.20443294007529889, 0.20948214108472782,
];
const GAUSS = [0, 0.1294849661688697, 0, 0.27970539148927664, 0, 0.3818300505051189, 0, 0.4179591836734694];

const MAX_PANELS = 2000;

export interface Integral {
  readonly value: number;
  /** A cautious estimate of the absolute error. */
  readonly error: number;
  readonly converged: boolean;
}

interface Panel {
  readonly f: (x: number) => number;
  readonly lower: number;
  readonly upper: number;
  readonly value: number;
  readonly error: number;
}

function panel(f: (x: number) => number, lower: number, upper: number): Panel {
  const [center, half] = [(lower + upper) / 2, (upper - lower) / 2];
  let [fine, coarse] = [0, 0];
  for (let i = 0; i < NODES.length; i++) {
    const sum = NODES[i] === 0 ? f(center) : f(center - half * NODES[i]) + f(center + half * NODES[i]);
    fine += KRONROD[i] * sum;
    coarse += GAUSS[i] * sum;
  }
  return { f, lower, upper, value: half * fine, error: Math.abs(half * (fine - coarse)) };
}

/** An infinite piece is mapped to (0, 1] by x = end ± (1 - t) / t. */
function firstPanels(f: (x: number) => number, lower: number, upper: number): Panel[] {
  if (lower === -Infinity && upper === Infinity) return [...firstPanels(f, lower, 0), ...firstPanels(f, 0, upper)];
  if (upper === Infinity) return [panel((t) => f(lower + (1 - t) / t) / (t * t), 0, 1)];
  if (lower === -Infinity) return [panel((t) => f(upper - (1 - t) / t) / (t * t), 0, 1)];
  return [panel(f, lower, upper)];
}

/**
 * The integral of f from the first of the ascending `points` to the last, by adaptive Gauss-Kronrod
 * quadrature. The ends may be infinite; put kinks and jumps among the points, where f is never evaluated.
 */
export function integrate(
  f: (x: number) => number,
  points: readonly number[],
  { relative = 1e-10, absolute = 0 }: { relative?: number; absolute?: number } = {},
): Integral {
  const panels = points.slice(1).flatMap((upper, i) => (upper > points[i] ? firstPanels(f, points[i], upper) : []));
  for (;;) {
    let [value, size, error, worst] = [0, 0, 0, 0];
    for (let i = 0; i < panels.length; i++) {
      value += panels[i].value;
      size += Math.abs(panels[i].value);
      error += panels[i].error;
      if (panels[i].error > panels[worst].error) worst = i;
    }
    const finite = Number.isFinite(error);
    const converged = finite && error <= Math.max(absolute, relative * Math.abs(value), 4 * Number.EPSILON * size);
    if (converged || !finite || panels.length >= MAX_PANELS) return { value, error, converged };
    const { f: integrand, lower, upper } = panels[worst];
    // Any narrower, and the outer nodes would round to the ends.
    if (upper - lower < 1e3 * Number.EPSILON * Math.abs(upper)) return { value, error, converged };
    panels[worst] = panel(integrand, lower, (lower + upper) / 2);
    panels.push(panel(integrand, (lower + upper) / 2, upper));
  }
}

/** The Legendre polynomial of degree n and its derivative. */
function legendre(n: number, x: number): [value: number, slope: number] {
  let [value, before] = [1, 0];
  for (let k = 1; k <= n; k++) [value, before] = [((2 * k - 1) * x * value - (k - 1) * before) / k, value];
  return [value, (n * (x * value - before)) / (x * x - 1)];
}

/** The ascending nodes and the weights of the n-point Gauss-Legendre rule on [lower, upper]. O(n^2). */
export function gaussLegendre(n: number, lower = -1, upper = 1): { nodes: Float64Array; weights: Float64Array } {
  const [center, half] = [(lower + upper) / 2, (upper - lower) / 2];
  const [nodes, weights] = [new Float64Array(n), new Float64Array(n)];
  for (let i = 0; i < n / 2; i++) {
    // Rounding the start hides the last bits of the engine's cosine.
    let x = 2 * i + 1 === n ? 0 : Math.fround(Math.cos((Math.PI * (i + 0.75)) / (n + 0.5)));
    for (let step = 0; step < 6; step++) {
      const [value, slope] = legendre(n, x);
      x -= value / slope;
    }
    const [, slope] = legendre(n, x);
    [nodes[i], nodes[n - 1 - i]] = [center - half * x, center + half * x];
    weights[i] = (2 * half) / ((1 - x * x) * slope * slope);
    weights[n - 1 - i] = weights[i];
  }
  return { nodes, weights };
}
