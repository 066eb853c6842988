import { largestEntry, multiply, type Rows, scaleMatrix } from "./matrix";

const SQUARINGS = 50;

/**
 * The largest modulus of a square matrix's eigenvalues, as the limit of |A^m|^(1/m) (Gelfand). Unlike the QR
 * iteration of ml-matrix, repeated squaring ends on every input. `Infinity` for a matrix that is not finite.
 */
export function spectralRadius(a: Rows): number {
  let power = a;
  let logRadius = 0;
  for (let step = 0, share = 1; step <= SQUARINGS; step++, share /= 2) {
    const size = largestEntry(power);
    if (size < 1e-300) return 0;
    if (!Number.isFinite(size)) return Infinity;
    logRadius += share * Math.log(size);
    const scaled = scaleMatrix(power, 1 / size);
    power = multiply(scaled, scaled);
  }
  return Math.exp(logRadius);
}
