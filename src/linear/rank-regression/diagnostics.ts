import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { Resolution } from "../scale/scales";
import { loadProblem } from "../working/problem";
import type { RankEstimate } from "./estimate";

/** The working design's leverages, and the size below which a residual is zero. */
export function leveragesOf({ problem, slopes, mad }: RankEstimate): { leverages: Float64Array; tolerance: number } {
  const { n } = problem;
  return withArena((arena) => {
    const [core, { q, y }, leverages] = [coreKernels(), loadProblem(arena, problem), arena.f64(n)];
    core.rowSquaredNorms(leverages, q, n, slopes);
    core.shiftAndScale(leverages, leverages, n, -1 / n, 1);
    return { leverages: leverages.read(), tolerance: new Resolution(y).tieTolerance(mad) };
  });
}

/** A residual over its standard deviation. One that cannot vary is 0 or infinite. */
export function studentize(residual: number, variance: number, tolerance: number): number {
  if (variance > 0) return residual / Math.sqrt(variance);
  return Math.abs(residual) <= tolerance ? 0 : residual * Infinity;
}

/** McKean, Sheather and Hettmansperger (1990). */
export function studentizedResiduals(
  estimate: RankEstimate,
  { leverages, tolerance }: ReturnType<typeof leveragesOf>,
): Float64Array {
  const { problem, residuals, slopes, dispersion, tau, tauS, mad } = estimate;
  const { n } = problem;
  const isMedian = problem.location === "median";
  const magnitude = residuals.reduce((sum, residual) => sum + Math.abs(residual), 0);
  const slopeTerm = (2 * tau * dispersion) / (n - slopes) - tau * tau;
  const levelTerm = isMedian ? (2 * tauS * magnitude) / (n - slopes) - tauS * tauS : slopeTerm;
  return residuals.map((residual, i) => {
    const centered = leverages[i] - 1 / n;
    const variance = mad * mad - levelTerm / n - slopeTerm * centered;
    const fallback = mad * mad * (1 - (isMedian ? centered : leverages[i]));
    const isFixed = mad === 0 || leverages[i] > 1 - 1e-10;
    return studentize(residual, isFixed ? 0 : variance > 0 ? variance : fallback, tolerance);
  });
}
