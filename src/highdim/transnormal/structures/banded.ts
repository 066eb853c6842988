// Banding the Cholesky factor of the precision (Fan, Xue and Zou 2016, section 2.3.2).
import { feasibilityShift, identitySquare, type Square } from "../square";

/** The regression of each variable on its `bandwidth` nearest predecessors. */
export interface Band {
  readonly bandwidth: number;
  /** The residual of variable j is the sum over m of filters[j][m] times variable j - m. filters[j][0] is 1. */
  readonly filters: readonly Float64Array[];
  readonly variances: Float64Array;
}

/**
 * The regressions at bandwidths 0 to `widest`, by the lattice recursion: O(p k) for each, reading only the
 * band of `matrix`, less `shift` on its diagonal. It stops short if a diagonal block is not positive
 * definite. Each band is overwritten by the next.
 */
export function* widenBands({ size, values }: Square, widest: number, shift = 0): Generator<Band> {
  const filters = Array.from({ length: size }, (_, j) => new Float64Array(Math.min(j, widest) + 1));
  // backward[i] regresses variable i on its successors, as filters[j] does j on its predecessors.
  const backward = Array.from({ length: size }, (_, i) => new Float64Array(Math.min(size - 1 - i, widest) + 1));
  for (let j = 0; j < size; j++) filters[j][0] = backward[j][0] = 1;
  const variances = new Float64Array(size).fill(1 - shift);
  const backwardVariances = variances.slice();
  yield { bandwidth: 0, filters, variances };
  for (let k = 1; k <= widest; k++) {
    for (let j = k; j < size; j++) {
      const [i, ahead, behind] = [j - k, filters[j], backward[j - k]];
      let covariance = 0;
      for (let m = 0; m < k; m++) covariance += ahead[m] * values[i * size + j - m];
      const forwardSlope = covariance / backwardVariances[i];
      const backwardSlope = covariance / variances[j];
      for (let m = 0; m <= k; m++) {
        const entry = ahead[m];
        ahead[m] -= forwardSlope * behind[k - m];
        behind[k - m] -= backwardSlope * entry;
      }
      variances[j] -= forwardSlope * covariance;
      backwardVariances[i] -= backwardSlope * covariance;
      if (!(variances[j] > 0)) return;
    }
    yield { bandwidth: k, filters, variances };
  }
}

/** The largest bandwidth, up to `widest`, at which no diagonal block has an eigenvalue below `floor`. */
export function widestFeasible(matrix: Square, widest: number, floor: number): number {
  let reached = 0;
  for (const { bandwidth } of widenBands(matrix, widest, feasibilityShift(floor))) reached = bandwidth;
  return reached;
}

/** tr(T test) - log det T for the band's precision T. It reads only the band of `test`. */
export function bandScore({ bandwidth, filters, variances }: Band, { size, values }: Square): number {
  let score = 0;
  for (const [j, filter] of filters.entries()) {
    let form = 0;
    for (let m = 0; m <= Math.min(j, bandwidth); m++) {
      let nearer = 0;
      for (let q = 0; q < m; q++) nearer += filter[q] * values[(j - m) * size + j - q];
      form += filter[m] * (filter[m] + 2 * nearer);
    }
    score += Math.log(variances[j]) + form / variances[j];
  }
  return score;
}

/** The matrix of largest determinant that equals `matrix` inside the band, filled outwards. */
export function bandCorrelation({ bandwidth, filters }: Band, matrix: Square): Square {
  const { size, values } = identitySquare(matrix.size);
  for (const [j, filter] of filters.entries()) {
    for (let l = 0; l < j; l++) {
      let entry = 0;
      if (j - l <= bandwidth) entry = matrix.values[j * size + l];
      else for (let m = 1; m <= bandwidth; m++) entry -= filter[m] * values[(j - m) * size + l];
      values[j * size + l] = values[l * size + j] = entry;
    }
  }
  return { size, values };
}

/** (I - A)' D^-1 (I - A). */
export function bandPrecision({ bandwidth, filters, variances }: Band): Square {
  const size = filters.length;
  const values = new Float64Array(size * size);
  for (const [j, filter] of filters.entries()) {
    const reach = Math.min(j, bandwidth);
    for (let m = 0; m <= reach; m++) {
      for (let q = 0; q <= reach; q++) values[(j - m) * size + j - q] += (filter[m] * filter[q]) / variances[j];
    }
  }
  return { size, values };
}

/** A, whose row j holds the slopes of variable j on its predecessors. */
export const bandCoefficients = ({ bandwidth, filters }: Band): number[][] =>
  filters.map((filter, j) => filters.map((_, l) => (l < j && j - l <= bandwidth ? 0 - filter[j - l] : 0)));
