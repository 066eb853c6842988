import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { random, times } from "../../support/random";

/** A normal autoregression with coefficient 0.7 along each row; every other variable is exponentiated. */
export function skewedRows(seed, n, p) {
  const draw = random(seed);
  return times(n, () => {
    let latent = draw.normal();
    return times(p, (j) => {
      latent = 0.7 * latent + Math.sqrt(0.51) * draw.normal();
      return j % 2 ? Math.exp(latent) : latent;
    });
  });
}

export const entrywise = (matrix, entry) => matrix.map((row, j) => row.map((value, l) => entry(value, j, l)));
export const total = (matrix, entry) =>
  entrywise(matrix, entry)
    .flat()
    .reduce((a, b) => a + b, 0);

const decompose = (matrix) => new EigenvalueDecomposition(new Matrix(matrix), { assumeSymmetric: true });

export const leastOf = (matrix) => Math.min(...decompose(matrix).realEigenvalues);

/** The matrix with `change` applied to its eigenvalues. */
export function mapSpectrum(matrix, change) {
  const { eigenvectorMatrix: vectors, realEigenvalues: values } = decompose(matrix);
  return vectors
    .mmul(Matrix.diag(values.map(change)))
    .mmul(vectors.transpose())
    .to2DArray();
}
