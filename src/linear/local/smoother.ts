import { MidrankError } from "../../error";
import { findRoot } from "../../numeric/calculus/roots";
import { median } from "../../numeric/order-statistics";
import { withArena } from "../../wasm/arena";
import { smoothingKernels } from "../../wasm/generated/smoothing";

/** Either the tricube kernel over `neighbours` rows, or the normal kernel of `bandwidth`. The other is 0. */
export interface Window {
  readonly neighbours: number;
  readonly bandwidth: number;
  readonly degree: number;
}

/** The curve at any points. */
export type Curve = (points: Float64Array) => Float64Array;

/** Above this many distinct x, the curve is computed at `KNOTS` quantiles and interpolated. */
const EXACT_UP_TO = 2000;
const KNOTS = 1000;
const DEFAULT_TRACE = 6;
const ROBUST_STEPS = 3;

/** Ascending rows, and their distinct values with weights and mean responses. */
interface Pooled {
  readonly rows: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly sizes: Float64Array;
}

function pool(rows: Float64Array, responses: Float64Array, weights = rows.map(() => 1)): Pooled {
  return withArena((arena) => {
    const n = rows.length;
    const [x, y, sizes] = [arena.f64(n), arena.f64(n), arena.f64(n)];
    const m = smoothingKernels().poolRows(
      arena.f64From(rows),
      arena.f64From(responses),
      arena.f64From(weights),
      n,
      x,
      y,
      sizes,
    );
    return { rows, x: x.part(0, m).read(), y: y.part(0, m).read(), sizes: sizes.part(0, m).read() };
  });
}

function smooth(
  pooled: Pooled,
  { neighbours, bandwidth, degree }: Window,
  points: Float64Array,
  leverage = false,
): Float64Array {
  return withArena((arena) => {
    const [at, rows, x, y, sizes] = [points, pooled.rows, pooled.x, pooled.y, pooled.sizes].map((values) =>
      arena.f64From(values),
    );
    const [target, m] = [arena.f64(at.length), x.length];
    smoothingKernels().smoothAt(
      target,
      at,
      at.length,
      rows,
      rows.length,
      x,
      y,
      sizes,
      m,
      neighbours,
      bandwidth,
      degree,
      leverage,
      arena.f64(m),
    );
    return target.read();
  });
}

const quantiles = (sorted: Float64Array, count: number): Float64Array =>
  new Float64Array(count).map((_, k) => sorted[Math.round((k * (sorted.length - 1)) / (count - 1))]);

/** Where every row in reach has lost its weight, the curve is `fallback`. */
function curveOf(pooled: Pooled, window: Window, fallback?: Curve): Curve {
  const direct: Curve = (points) => {
    const values = smooth(pooled, window, points);
    const others = fallback && values.some(Number.isNaN) ? fallback(points) : undefined;
    return others ? values.map((value, k) => (Number.isNaN(value) ? others[k] : value)) : values;
  };
  const knots = pooled.x.length > EXACT_UP_TO ? quantiles(pooled.x, KNOTS) : pooled.x;
  const heights = direct(knots);
  const isKnown = (point: number): boolean => point >= knots[0] && point <= knots[knots.length - 1];
  return (points) => {
    if (knots === pooled.x && points !== pooled.rows) return direct(points);
    const values = withArena((arena) => {
      const block = arena.f64From(points);
      smoothingKernels().interpolateAt(
        block,
        block,
        points.length,
        arena.f64From(knots),
        arena.f64From(heights),
        knots.length,
      );
      return block.read();
    });
    const outside = direct(points.filter((point) => !isKnown(point)));
    let next = 0;
    return values.map((value, k) => (isKnown(points[k]) ? value : outside[next++]));
  };
}

/** The curve through ascending `rows` and their responses. `robust` reweights it as Cleveland (1979) does. */
export function fitCurve(rows: Float64Array, responses: Float64Array, window: Window, robust: boolean): Curve {
  let curve = curveOf(pool(rows, responses), window);
  for (let step = 0; robust && step < ROBUST_STEPS; step++) {
    const sizes = curve(rows).map((fitted, i) => Math.abs(responses[i] - fitted));
    // Where most rows are fitted exactly, rounding must not decide which of them keep their weight.
    const reach = Math.max(6 * median(sizes), 1e-10 * median(responses.map(Math.abs)), Number.MIN_VALUE);
    const bisquare = (ratio: number): number => (ratio < 1 ? (1 - ratio * ratio) * (1 - ratio * ratio) : 0);
    curve = curveOf(
      pool(
        rows,
        responses,
        sizes.map((size) => bisquare(size / reach)),
      ),
      window,
      curve,
    );
  }
  return curve;
}

/** The bandwidth at which the local linear smoother has 6 degrees of freedom (Bowman and Azzalini 1997). */
export function defaultBandwidth(rows: Float64Array): number {
  const all = pool(rows, rows);
  // The trace hardly changes when a large sample is thinned to its quantiles.
  const thinned = all.x.length > EXACT_UP_TO ? quantiles(rows, EXACT_UP_TO) : rows;
  const pooled = thinned === rows ? all : pool(thinned, thinned);
  const { x, sizes } = pooled;
  if (x.length <= DEFAULT_TRACE) {
    const message = `The default bandwidth needs more than ${DEFAULT_TRACE} distinct values of the predictor, not ${x.length}. Give "bandwidth".`;
    throw new MidrankError("too-few-observations", message);
  }
  const excess = (logBandwidth: number): number =>
    smooth(pooled, { neighbours: 0, bandwidth: Math.exp(logBandwidth), degree: 1 }, x, true).reduce(
      (trace, leverage, k) => trace + leverage * sizes[k],
      -DEFAULT_TRACE,
    );
  const closest = x.reduce((least, value, k) => (k > 0 ? Math.min(least, value - x[k - 1]) : least), Infinity);
  return Math.exp(findRoot(excess, Math.log(closest / 10), Math.log(x[x.length - 1] - x[0]), 1e-10));
}
