// The variance of the errors as a function of time, from a smooth of the log squared residuals.
import { mapElementary } from "../../numeric/elementary";
import { takeRows } from "../../numeric/gather";
import { mean } from "../../numeric/sums";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { chooseBandwidth } from "./bandwidth";
import type { SingleIndexProblem } from "./problem";
import { Smoother } from "./smoother";
import { standardize, type Unit } from "./standardized";

/** The variance is `factor` times the exponential of the smooth of `logSquares`. */
export interface VarianceCurve {
  readonly logSquares: Float64Array;
  readonly bandwidth: number;
  readonly factor: number;
}

export interface ErrorVariance {
  readonly byRow: Float64Array;
  readonly curve?: VarianceCurve;
}

export function smoothOverTime(
  arena: Arena,
  problem: SingleIndexProblem,
  values: Float64Array,
  given?: number,
): { smoother: Smoother; unit: Unit; bandwidth: number; levels: F64s } {
  const { times, occasions } = problem.layout;
  const [time, column] = [arena.f64From(takeRows(times, occasions)), arena.f64From(values)];
  const [unit, smoother] = [standardize(time), new Smoother(arena, problem, 1)];
  const bandwidth = given ?? chooseBandwidth(smoother, time, column).bandwidth;
  const levels = arena.f64(values.length);
  smoother.load(time, column).smooth(bandwidth, { levels, slopes: arena.f64(values.length) });
  return { smoother, unit, bandwidth, levels };
}

export function constantVariance(residuals: Float64Array): ErrorVariance {
  return { byRow: new Float64Array(residuals.length).fill(mean(residuals.map((value) => value * value))) };
}

export function smoothVariance(problem: SingleIndexProblem, residuals: Float64Array): ErrorVariance {
  const squares = residuals.map((value) => value * value);
  // Keeps the logarithm of a residual near 0 from dominating.
  const floor = mean(squares) / squares.length;
  const logSquares = mapElementary(
    "log",
    squares.map((square) => square + floor),
  );
  return withArena((arena) => {
    const { bandwidth, levels } = smoothOverTime(arena, problem, logSquares, problem.varianceBandwidth);
    const shape = mapElementary("exp", levels.read());
    const factor = mean(squares.map((square, i) => square / shape[i]));
    return { byRow: shape.map((value) => factor * value), curve: { logSquares, bandwidth, factor } };
  });
}
