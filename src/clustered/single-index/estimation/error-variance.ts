// The variance of the errors as a function of time, from a smooth of the log squared residuals.
import { mapElementary } from "../../../numeric/elementary";
import { takeRows } from "../../../numeric/gather";
import { mean, sum } from "../../../numeric/sums";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import type { SingleIndexProblem } from "../problem";
import { standardize, type Unit } from "../standardized";
import { chooseBandwidth } from "./bandwidth";
import { Smoother } from "./smoother";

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

const meanOf = (values: Float64Array, masses?: Float64Array): number =>
  masses ? sum(values, (value, i) => value * masses[i]) / sum(masses) : mean(values);

export function smoothOverTime(
  arena: Arena,
  problem: SingleIndexProblem,
  values: Float64Array,
  given?: number,
): { smoother: Smoother; unit: Unit; bandwidth: number; levels: F64s } {
  const { times, occasions } = problem.layout;
  const [time, column] = [arena.f64From(takeRows(times, occasions)), arena.f64From(values)];
  const [unit, smoother] = [standardize(time, problem.masses), new Smoother(arena, problem, 1)];
  const bandwidth = given ?? chooseBandwidth(smoother, time, column).bandwidth;
  const levels = arena.f64(values.length);
  smoother.load(time, column).smooth(bandwidth, { levels, slopes: arena.f64(values.length) });
  return { smoother, unit, bandwidth, levels };
}

export function constantVariance({ masses }: SingleIndexProblem, residuals: Float64Array): ErrorVariance {
  const squares = residuals.map((value) => value * value);
  return { byRow: squares.fill(meanOf(squares, masses)) };
}

export function smoothVariance(problem: SingleIndexProblem, residuals: Float64Array): ErrorVariance {
  const { masses } = problem;
  const squares = residuals.map((value) => value * value);
  // Keeps the logarithm of a residual near 0 from dominating.
  const floor = meanOf(squares, masses) / (masses ? sum(masses) : squares.length);
  const logSquares = mapElementary(
    "log",
    squares.map((square) => square + floor),
  );
  return withArena((arena) => {
    const { bandwidth, levels } = smoothOverTime(arena, problem, logSquares, problem.varianceBandwidth);
    const shape = mapElementary("exp", levels.read());
    const factor = meanOf(
      squares.map((square, i) => square / shape[i]),
      masses,
    );
    return { byRow: shape.map((value) => factor * value), curve: { logSquares, bandwidth, factor } };
  });
}
