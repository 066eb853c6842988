export { type LeastSquaresFit, type LeastSquaresOptions, leastSquares } from "./least-squares/least-squares";
export type { LeastSquaresVariance } from "./least-squares/variance";
