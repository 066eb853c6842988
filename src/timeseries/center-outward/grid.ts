// The regular grid in the unit ball to which rows are sent (Hallin, La Vecchia and Liu, section 3.1).
import { MidrankError } from "../../error";
import { normalQuantile } from "../../numeric/distributions/normal";
import { dot, makeMatrix, makeVector, transpose } from "../../numeric/matrix";
import { symmetricEigen } from "../../numeric/spectral";
import { sum } from "../../numeric/sums";

/** Point (j - 1) directions.length + s is j / (radii + 1) times direction s. The origins come last. */
export interface Grid {
  readonly n: number;
  readonly d: number;
  readonly radii: number;
  /** Unit vectors. */
  readonly directions: readonly (readonly number[])[];
  readonly origins: number;
  readonly warnings: readonly string[];
}

export interface GridSettings {
  readonly radii?: number;
  readonly directions?: number | readonly (readonly number[])[];
}

const MAX_DIMENSION = 100;
const LONGEST_MEAN_DIRECTION = 0.01;
const GOLDEN_ANGLE = 2.399963229728653;

const invalid = (message: string): MidrankError => new MidrankError("invalid-option", message);

/** Beyond the plane, directions come in opposite pairs. */
function directionsFitting(n: number, d: number, radii: number): number {
  if (d === 1) return 2;
  return d === 2 ? Math.floor(n / radii) : 2 * Math.floor(n / (2 * radii));
}

/** Of the counts near the d-th root of n, the one that leaves fewest points at the origin. */
function defaultRadii(n: number, d: number): number {
  if (d === 1) return Math.floor(n / 2);
  let [best, fewest] = [2, Infinity];
  for (let radii = 2; radii ** d <= n; radii++) {
    const count = directionsFitting(n, d, radii);
    if (n <= (2 * radii) ** d && count >= 2 * d && n - radii * count <= fewest)
      [best, fewest] = [radii, n - radii * count];
  }
  return best;
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let k = 2; primes.length < count; k++) if (primes.every((prime) => k % prime !== 0)) primes.push(k);
  return primes;
}

function radicalInverse(index: number, base: number): number {
  let value = 0;
  for (let rest = index, unit = 1 / base; rest > 0; rest = Math.floor(rest / base), unit /= base)
    value += unit * (rest % base);
  return value;
}

function normalized(direction: readonly number[]): number[] {
  const length = Math.hypot(...direction);
  if (length === 0) throw invalid('Option "directions" holds a row of zeros, which has no direction.');
  return direction.map((value) => value / length);
}

function spiralDirection(s: number, count: number): number[] {
  const height = (2 * s + 1) / count;
  const width = Math.sqrt(1 - height * height);
  return [width * Math.cos(s * GOLDEN_ANGLE), width * Math.sin(s * GOLDEN_ANGLE), height];
}

function regularDirections(count: number, d: number): number[][] {
  if (d === 1 && count !== 2) throw invalid('One dimension has two directions. Leave out option "directions".');
  if (d === 1) return [[1], [-1]];
  if (d === 2) return makeMatrix(count, 2, (s, a) => (a === 0 ? Math.cos : Math.sin)((2 * Math.PI * s) / count));
  if (count % 2 === 1)
    throw invalid(`In ${d} dimensions directions come in opposite pairs: "directions" must be even.`);
  const primes = firstPrimes(d);
  const half = Array.from({ length: count / 2 }, (_, s) =>
    d === 3
      ? spiralDirection(s, count)
      : normalized(primes.map((prime) => normalQuantile(radicalInverse(s + 1, prime)))),
  );
  return [...half, ...half.map((direction) => direction.map((value) => 0 - value))];
}

function givenDirections(directions: readonly (readonly number[])[], d: number): number[][] {
  if (directions[0]?.length !== d)
    throw invalid(`Each row of option "directions" must have ${d} numbers, like the data.`);
  return directions.map(normalized);
}

/** Refuses directions that lie in a subspace, and warns of those that lean to one side. */
function checkDirections(directions: readonly (readonly number[])[], d: number): string[] {
  const columns = transpose(directions);
  const { values } = symmetricEigen(columns.map((a) => columns.map((b) => dot(a, b))));
  if (!(values[d - 1] > 1e-12 * values[0])) {
    throw invalid(
      `The grid's ${directions.length} directions do not span ${d} dimensions. Use fewer "radii", or give other "directions".`,
    );
  }
  const lean = Math.hypot(...columns.map((column) => sum(column))) / directions.length;
  if (lean <= LONGEST_MEAN_DIRECTION) return [];
  return [
    `The mean of the directions has length ${lean.toPrecision(2)}, so the scores do not sum to zero. Add the opposite of each.`,
  ];
}

export function makeGrid(n: number, d: number, settings: GridSettings): Grid {
  if (d > MAX_DIMENSION) {
    throw new MidrankError("limit-exceeded", `Center-outward ranks take at most ${MAX_DIMENSION} columns, not ${d}.`);
  }
  if (n < 4 * d) {
    const message = `Center-outward ranks of ${d} column${d > 1 ? "s" : ""} need at least ${4 * d} complete rows, not ${n}.`;
    throw new MidrankError("too-few-observations", message);
  }
  const given = typeof settings.directions === "object" ? givenDirections(settings.directions, d) : undefined;
  const asked = typeof settings.directions === "number" ? settings.directions : given?.length;
  const radii = settings.radii ?? (asked === undefined ? defaultRadii(n, d) : Math.floor(n / asked));
  const count = asked ?? directionsFitting(n, d, radii);
  if (radii * count > n || radii * count === 0) {
    throw invalid(`The grid has more points than the ${n} rows. Ask for fewer "radii" or "directions".`);
  }
  const directions = given ?? regularDirections(count, d);
  return { n, d, radii, directions, origins: n - radii * count, warnings: checkDirections(directions, d) };
}

/** The sphere of a point, from 1; 0 at the origin. */
export function rankAt({ n, origins, directions }: Grid, point: number): number {
  return point < n - origins ? Math.floor(point / directions.length) + 1 : 0;
}

/** The columns of every point's direction times `length(j / (radii + 1))`, which is called once for each radius. */
export function gridColumns(grid: Grid, length: (radius: number) => number): Float64Array[] {
  const { n, d, radii, directions } = grid;
  const lengths = makeVector(radii, (j) => length((j + 1) / (radii + 1)));
  return Array.from({ length: d }, (_, a) => {
    const column = new Float64Array(n);
    for (let j = 0, point = 0; j < radii; j++)
      for (const direction of directions) column[point++] = lengths[j] * direction[a];
    return column;
  });
}
