// Symmetric matrices of up to thousands of rows, held flat for the kernels.
import { MidrankError } from "../../error";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { transnormalKernels } from "../../wasm/generated/transnormal";

export interface Square {
  readonly size: number;
  /** Entry (j, l) is at j * size + l. */
  readonly values: Float64Array;
}

/** The symmetric matrix with a unit diagonal whose entry (j, l), for j < l, is given. */
export function unitSymmetric(size: number, entry: (j: number, l: number) => number): Square {
  const values = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    values[j * size + j] = 1;
    for (let l = j + 1; l < size; l++) values[j * size + l] = values[l * size + j] = entry(j, l);
  }
  return { size, values };
}

export const identitySquare = (size: number): Square => unitSymmetric(size, () => 0);

export function rowsOf({ size, values }: Square): number[][] {
  return Array.from({ length: size }, (_, j) => {
    const row = new Array<number>(size);
    for (let l = 0; l < size; l++) row[l] = values[j * size + l];
    return row;
  });
}

/** The rows and columns of `members`. */
export function blockOf({ size, values }: Square, members: readonly number[]): Square {
  const block = new Float64Array(members.length ** 2);
  let at = 0;
  for (const j of members) for (const l of members) block[at++] = values[j * size + l];
  return { size: members.length, values: block };
}

export function writeBlock({ size, values }: Square, members: readonly number[], block: Square): void {
  let at = 0;
  for (const j of members) for (const l of members) values[j * size + l] = block.values[at++];
}

/** The connected components of two or more variables, in the graph of the entries larger in size than `threshold`. */
export function linkedGroups({ size, values }: Square, threshold: number): number[][] {
  const seen = new Uint8Array(size);
  const groups: number[][] = [];
  for (let first = 0; first < size; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const members = [first];
    for (const j of members) {
      for (let l = first + 1; l < size; l++) {
        if (seen[l] || Math.abs(values[j * size + l]) <= threshold) continue;
        seen[l] = 1;
        members.push(l);
      }
    }
    if (members.length > 1) groups.push(members.sort((a, b) => a - b));
  }
  return groups;
}

/** Sums or maximises over the entries above the diagonal. */
function foldUpper({ size, values }: Square, combine: (total: number, entry: number) => number): number {
  let total = 0;
  for (let j = 0; j < size; j++) for (let l = j + 1; l < size; l++) total = combine(total, values[j * size + l]);
  return total;
}

export const largestOffDiagonal = (matrix: Square): number =>
  foldUpper(matrix, (largest, entry) => Math.max(largest, Math.abs(entry)));

/** The sum of the sizes of the entries of both triangles. */
export const offDiagonalSum = (matrix: Square): number =>
  2 * foldUpper(matrix, (total, entry) => total + Math.abs(entry));

export function squaredDistance(a: Square, b: Square): number {
  let total = 0;
  for (let at = 0; at < a.values.length; at++) {
    const gap = a.values[at] - b.values[at];
    total += gap * gap;
  }
  return total;
}

export function largestDifference(a: Square, b: Square): number {
  let largest = 0;
  for (let at = 0; at < a.values.length; at++) largest = Math.max(largest, Math.abs(a.values[at] - b.values[at]));
  return largest;
}

/** tr(a b). */
export function traceOfProduct(a: Square, b: Square): number {
  let total = 0;
  for (let at = 0; at < a.values.length; at++) total += a.values[at] * b.values[at];
  return total;
}

/** What is taken off the diagonal to test for eigenvalues of at least `floor`: a little less, to forgive rounding. */
export const feasibilityShift = (floor: number): number => floor - 1e-12;

export function hasEigenvaluesAbove({ size, values }: Square, floor: number): boolean {
  return withArena((arena) => {
    const shifted = arena.f64From(values);
    for (let j = 0; j < size; j++) shifted.set(j * (size + 1), values[j * (size + 1)] - feasibilityShift(floor));
    return coreKernels().factorCholesky(shifted, size, 0) < 0;
  });
}

/** The inverse and the logarithm of the determinant, if the matrix is positive definite. */
export function tryInverse({ size, values }: Square): { inverse: Square; logDeterminant: number } | undefined {
  return withArena((arena) => {
    const kernels = coreKernels();
    const [factor, inverse] = [arena.f64From(values), arena.f64(size * size)];
    if (kernels.factorCholesky(factor, size, 0) >= 0) return undefined;
    kernels.invertCholesky(inverse, factor, size);
    return { inverse: { size, values: inverse.read() }, logDeterminant: kernels.logDeterminantCholesky(factor, size) };
  });
}

export function inverseOf(matrix: Square): { inverse: Square; logDeterminant: number } {
  const found = tryInverse(matrix);
  if (found) return found;
  throw new MidrankError(
    "singular",
    'The correlation matrix has no inverse in double precision. Raise "minEigenvalue".',
  );
}

/** The nearest matrix, in the Frobenius norm, with no eigenvalue below `floor`; and the least eigenvalue before. */
export function raiseEigenvalues({ size, values }: Square, floor: number): { raised: Square; least: number } {
  return withArena((arena) => {
    const kernels = transnormalKernels();
    const [target, work] = [arena.f64(size * size), arena.bytes(kernels.eigenvalueBytes(size))];
    const least = kernels.raiseEigenvalues(target, arena.f64From(values), size, floor, work);
    if (Number.isNaN(least))
      throw new MidrankError("not-converged", "The eigenvalues of the matrix could not be found.");
    return { raised: { size, values: target.read() }, least };
  });
}

export const leastEigenvalue = (matrix: Square): number => raiseEigenvalues(matrix, -Infinity).least;
