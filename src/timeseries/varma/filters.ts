// A model's recursions, on series that are zero before their first time.
import type { Rows } from "../../numeric/matrix";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { timeseriesKernels } from "../../wasm/generated/timeseries";
import { type Columns, readColumns, secondMoments } from "../columns";
import { type Model, parameterCount } from "./model";

/** One side of the model's equation, as I + sign * sum of M_l L^l. */
interface Polynomial {
  readonly matrices: F64s;
  readonly lags: number;
  readonly sign: number;
}

/** A model in an arena. A series is a column-major block, with a column for each coordinate. */
export class Filters {
  readonly ar: Polynomial;
  readonly ma: Polynomial;
  private readonly kernels = timeseriesKernels();

  constructor(
    private readonly arena: Arena,
    private readonly model: Model,
  ) {
    const { d, p, q } = model;
    const theta = arena.f64From(model.theta);
    this.ar = { matrices: theta, lags: p, sign: -1 };
    this.ma = { matrices: theta.part(p * d * d), lags: q, sign: 1 };
  }

  /** Multiplies a series by one polynomial and divides it by the other. */
  pass(source: F64s, times: Polynomial, over: Polynomial): F64s {
    const { d } = this.model;
    const target = this.arena.f64(source.length);
    this.kernels.convolveSeries(target, source, source.length / d, d, times.matrices, times.lags, times.sign);
    this.kernels.recurseSeries(target, source.length / d, d, over.matrices, over.lags, -over.sign);
    return target;
  }

  /**
   * For each coefficient, what it multiplies in the model's equation, divided by a polynomial: by `ma` this is minus
   * the derivative of the residuals, by `ar` the derivative of the series. They go to `target`, `stride` apart.
   */
  differentiate(
    target: F64s,
    stride: number,
    series: F64s,
    innovations: F64s,
    { matrices, lags, sign }: Polynomial,
  ): void {
    const { d, p, q } = this.model;
    const n = series.length / d;
    this.kernels.writeLaggedSeries(target, stride, series, n, d, p, matrices, lags, -sign);
    if (q > 0)
      this.kernels.writeLaggedSeries(
        target.part(stride * p * d * d),
        stride,
        innovations,
        n,
        d,
        q,
        matrices,
        lags,
        -sign,
      );
  }

  /**
   * The series that follow each of d shocks at time 0, and a column for each coefficient, as in `differentiate`.
   * Coordinate a at time t after shock c is in row (a + d c) length + t.
   */
  respond(shocks: Rows, length: number, over: Polynomial): { responses: F64s; derivatives: F64s } {
    const { d } = this.model;
    const rows = d * d * length;
    const [responses, derivatives] = [this.arena.f64(rows), this.arena.f64(rows * parameterCount(this.model))];
    const impulse = this.arena.f64(d * length);
    for (const [c, shock] of shocks.entries()) {
      for (let a = 0; a < d; a++) impulse.set(a * length, shock[a]);
      const series = this.pass(impulse, this.ma, this.ar);
      responses.column(c, d * length).copyFrom(series);
      this.differentiate(derivatives.part(c * d * length), rows, series, impulse, over);
    }
    return { responses, derivatives };
  }
}

function filtered(model: Model, columns: Columns, times: "ar" | "ma", over: "ar" | "ma"): Float64Array[] {
  return withArena((arena) => {
    const filters = new Filters(arena, model);
    return readColumns(filters.pass(arena.matrixFrom(columns), filters[times], filters[over]), columns[0].length);
  });
}

export const residualsOf = (model: Model, series: Columns): Float64Array[] => filtered(model, series, "ar", "ma");

export const seriesFrom = (model: Model, innovations: Columns): Float64Array[] =>
  filtered(model, innovations, "ma", "ar");

/** As `seriesFrom`, for innovations that come in consecutive blocks. */
export function continuingSeries(model: Model): (innovations: Columns) => Float64Array[] {
  const { d } = model;
  const lags = Math.max(model.p, model.q);
  const zeros: Columns = Array.from({ length: d }, () => new Float64Array(lags));
  let past = { innovations: zeros, series: zeros };
  return (innovations) =>
    withArena((arena) => {
      const { ar, ma } = new Filters(arena, model);
      const n = lags + innovations[0].length;
      const [source, target] = [arena.f64(n * d), arena.f64(n * d)];
      for (let a = 0; a < d; a++) source.write(past.innovations[a], a * n).write(innovations[a], a * n + lags);
      timeseriesKernels().convolveSeries(target, source, n, d, ma.matrices, ma.lags, ma.sign);
      for (let a = 0; a < d; a++) target.write(past.series[a], a * n);
      timeseriesKernels().continueSeries(target, lags, n, d, ar.matrices, ar.lags, -ar.sign);
      const from = (block: F64s, start: number): Float64Array[] =>
        zeros.map((_, a) => block.column(a, n).part(start).read());
      past = { innovations: from(source, n - lags), series: from(target, n - lags) };
      return from(target, lags);
    });
}

/** Sigma: the mean of Z Z' over the residuals after the first `skipped`. */
export const innovationCovariance = (residuals: Columns, skipped: number): number[][] =>
  secondMoments(residuals.map((column) => column.subarray(skipped)));

/** With more lags than this, the Fourier transform is quicker. */
const MOST_DIRECT_LAGS = 200;

/** The sums over t of x_t y_(t-i)', for lags i < count. Entry (a, b) of lag i is at (a + d b) count + i. */
export function laggedProducts(x: Columns, y: Columns, count: number): Float64Array {
  return withArena((arena) => {
    const [n, d] = [x[0].length, x.length];
    const target = arena.f64(d * d * count);
    const [present, past] = [arena.matrixFrom(x), arena.matrixFrom(y)];
    if (count <= MOST_DIRECT_LAGS) timeseriesKernels().writeLaggedProducts(target, present, past, n, d, count);
    else {
      const size = 2 ** Math.ceil(Math.log2(n + count));
      timeseriesKernels().transformLaggedProducts(
        target,
        present,
        past,
        n,
        d,
        count,
        size,
        arena.f64(2 * size * (d + 3)),
      );
    }
    return target.read();
  });
}
