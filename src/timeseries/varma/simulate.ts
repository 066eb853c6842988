import { type ProgressOptions, progressOptions, type SeedOptions, seedOptions } from "../../data/common-options";
import {
  integer,
  matrix,
  numbers,
  positive,
  readOptions,
  refuseUnused,
  type Schema,
  type Settings,
} from "../../data/options";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { dot, identity, isFiniteMatrix, type Rows, toColumnMajor } from "../../numeric/matrix";
import { progressReporter } from "../../replicates/progress";
import { Random } from "../../replicates/random";
import { eachYielding } from "../../replicates/yielding";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { type Columns, centered, columnsFrom, mapRows, meansOf, readColumns, scatterRoot } from "../columns";
import { continuingSeries } from "./filters";
import { isStationary, type Model } from "./model";
import { MAX_COEFFICIENTS } from "./series";

/** A VARMA model to simulate. A fit is one. */
export interface VarmaModel {
  /** The matrices A_1 to A_p, as rows. */
  readonly ar?: readonly (readonly (readonly number[])[])[];
  /** The matrices B_1 to B_q, which enter with a plus. */
  readonly ma?: readonly (readonly (readonly number[])[])[];
  /** The mean of each series. Default: zeros. */
  readonly mean?: readonly number[];
  /** The default of the option `covariance`. */
  readonly innovationCovariance?: readonly (readonly number[])[];
  /** The default of the option `n`. */
  readonly n?: number;
}

/** Options of `simulateVarma`. */
export interface SimulateVarmaOptions extends SeedOptions, ProgressOptions {
  /** The number of times to return. Default: what is left of `innovations`, or else a fit's own. */
  readonly n?: number;
  /** The number of first times to discard. Default 500, or 0 with `innovations`. */
  readonly burnIn?: number;
  /** The innovations' scale matrix. Default: a fit's `innovationCovariance`, or else the identity. */
  readonly covariance?: readonly (readonly number[])[];
  /** Makes the innovations multivariate t, with these degrees of freedom. */
  readonly df?: number;
  /** Makes them skew-normal or skew-t (Azzalini and Capitanio 2003), with this slant for each series, and centres them. */
  readonly skew?: ArrayLike<number>;
  /** The innovations themselves, a row for each time, in place of random ones. */
  readonly innovations?: readonly (readonly number[])[];
}

/** The result of `simulateVarma`. */
export interface SimulatedVarma extends Result {
  /** A row for each time. */
  readonly series: readonly (readonly number[])[];
  /** The number of times. */
  readonly n: number;
}

const MAX_VALUES = 20_000_000;
/** Values that are drawn or filtered between two chances to yield. Each such block has a random stream of its own. */
const BLOCK_VALUES = 2 ** 15;

const simulateOptions = () =>
  ({
    ...seedOptions(),
    ...progressOptions(),
    n: integer({ min: 1 }),
    burnIn: integer({ min: 0 }),
    covariance: matrix(),
    df: positive(),
    skew: numbers(),
    innovations: matrix(),
  }) satisfies Schema<SimulateVarmaOptions>;

type SimulateSettings = Settings<typeof simulateOptions>;

const invalidModel = (fault: string): MidrankError =>
  new MidrankError("invalid-argument", `The model of simulateVarma ${fault}.`);

function readModel(
  given: VarmaModel,
  { covariance, innovations }: SimulateSettings,
): { model: Model; mean: readonly number[] } {
  if (!isRecord(given as unknown)) throw invalidModel("must be a fit, or an object with ar, ma and mean");
  const known = ["ar", "ma", "mean", "innovationCovariance", "n"];
  const unknown = "kind" in given ? undefined : Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) throw invalidModel(`has ar, ma and mean, but no "${unknown}"`);
  const { ar = [], ma = [] } = given;
  if (!Array.isArray(ar) || !Array.isArray(ma)) throw invalidModel("needs arrays of matrices as ar and ma");
  const matrices = [...ar, ...ma].map((lag) => matrix().read(lag) ?? []);
  const d = (matrices[0] ?? given.mean ?? covariance ?? innovations?.[0])?.length ?? 0;
  if (!(d > 0) || matrices.some((lag) => lag.length !== d || lag[0].length !== d)) {
    throw invalidModel("needs square matrices of one size in ar and ma, each as rows: ar: [[[0.5]]] for one series");
  }
  const mean = given.mean === undefined ? new Array<number>(d).fill(0) : numbers({ length: d }).read(given.mean);
  if (!mean) throw invalidModel(`needs ${d} numbers as its mean`);
  if (d * matrices.length > MAX_COEFFICIENTS) {
    throw new MidrankError(
      "limit-exceeded",
      `The number of series times that of lags may be at most ${MAX_COEFFICIENTS}.`,
    );
  }
  const model = { d, p: ar.length, q: ma.length, theta: matrices.flatMap(toColumnMajor) };
  if (!isStationary(model)) throw invalidModel("is not stationary. Make its ar matrices smaller");
  return { model, mean };
}

/** The innovations of `total` times, of which the last `n` are kept. */
interface Innovations {
  readonly total: number;
  readonly n: number;
  /** Those of the times from `start` to `end`, which make the block with this index. */
  block(start: number, end: number, index: number): Columns;
}

function givenInnovations(
  rows: Rows,
  d: number,
  { burnIn = 0, n = rows.length - burnIn }: SimulateSettings,
): Innovations {
  if (rows[0]?.length !== d || n < 1 || burnIn + n > rows.length) {
    throw new MidrankError(
      "invalid-option",
      `Option "innovations" must have at least ${burnIn + Math.max(n, 1)} rows of ${d} numbers.`,
    );
  }
  return { total: burnIn + n, n, block: (start, end) => columnsFrom(rows.slice(start, end)) };
}

function randomInnovations(model: VarmaModel, d: number, settings: SimulateSettings): Innovations {
  const { seed, df, skew, burnIn = 500, n = integer({ min: 1 }).read(model.n) } = settings;
  if (n === undefined)
    throw new MidrankError("invalid-option", 'Option "n" of simulateVarma is required: the number of times.');
  if ((burnIn + n) * d > MAX_VALUES) {
    throw new MidrankError(
      "limit-exceeded",
      `simulateVarma draws at most ${MAX_VALUES} values. Lower "n" or "burnIn".`,
    );
  }
  if (skew && skew.length !== d)
    throw new MidrankError("invalid-option", `Option "skew" must have ${d} numbers, one for each series.`);
  const covariance = settings.covariance ?? matrix().read(model.innovationCovariance ?? identity(d)) ?? [];
  const lower = scatterRoot(covariance, d, "covariance");
  const slants = skew?.map((slant, a) => slant / Math.sqrt(dot(lower[a], lower[a])));
  const block = (start: number, end: number, index: number): Columns =>
    withArena((arena) => {
      const [random, count] = [new Random(arena, seed, index), end - start];
      const columns = mapRows(lower, readColumns(random.fillNormal(arena.f64(count * d)), count));
      for (let t = 0; t < count; t++) {
        const isFlipped = slants && random.normal() >= slants.reduce((sum, slant, a) => sum + slant * columns[a][t], 0);
        const factor = (isFlipped ? -1 : 1) / (df === undefined ? 1 : Math.sqrt((2 * random.gamma(df / 2)) / df));
        for (const column of columns) column[t] *= factor;
      }
      return columns;
    });
  return { total: burnIn + n, n, block };
}

/** Draws all the blocks, since skewed innovations are centred as a whole, and then filters one after another. */
async function simulate(
  model: Model,
  mean: readonly number[],
  { total, n, block }: Innovations,
  settings: SimulateSettings,
): Promise<number[][]> {
  const length = Math.ceil(BLOCK_VALUES / model.d);
  const count = Math.ceil(total / length);
  const report = progressReporter(settings, total);
  const blocks: Columns[] = [];
  const center = mean.map(() => 0);
  await eachYielding(count, settings.signal, (index) => {
    blocks.push(block(index * length, Math.min(total, (index + 1) * length), index));
    if (!settings.skew) return;
    for (const [a, value] of meansOf(blocks[index]).entries()) center[a] += (value * blocks[index][a].length) / total;
  });

  const next = continuingSeries(model);
  const series: number[][] = [];
  await eachYielding(count, settings.signal, (index) => {
    const columns = next(centered(blocks[index], center));
    if (!isFiniteMatrix(columns))
      throw new MidrankError("degenerate", 'The simulated series overflows. Raise "df", or use smaller innovations.');
    const [start, times] = [index * length, columns[0].length];
    for (let t = Math.max(0, total - n - start); t < times; t++)
      series.push(mean.map((level, a) => level + columns[a][t]));
    report(start + times);
  });
  return series;
}

/**
 * Simulates X_t = A_1 X_(t-1) + ... + e_t + B_1 e_(t-1) + ... from zeros, discards the first `burnIn` times and adds the
 * mean. The innovations are normal, t, skew-normal or skew-t, or are given.
 *
 * @example
 * ```ts
 * const model = { ar: [[[0.2, 0.3], [-0.6, 1.1]]], mean: [10, 0] };
 * const { series } = await simulateVarma(model, { n: 100, df: 3, skew: [5, 2], seed: 7 });
 * console.log(series[0]);
 * ```
 */
export async function simulateVarma(model: VarmaModel, options?: SimulateVarmaOptions): Promise<SimulatedVarma> {
  const settings = readOptions("simulateVarma", options, simulateOptions);
  if (settings.innovations)
    refuseUnused("simulateVarma", options, ["covariance", "df", "skew"], 'without "innovations"');
  const { model: checked, mean } = readModel(model, settings);
  const { d, p, q } = checked;

  const innovations = settings.innovations
    ? givenInnovations(settings.innovations, d, settings)
    : randomInnovations(model, d, settings);
  const series = await simulate(checked, mean, innovations, settings);

  return buildResult<SimulatedVarma>(
    { kind: "simulateVarma", series, n: innovations.n },
    { title: `Simulated VARMA(${p}, ${q})`, summary: () => ({ lines: [{ Series: d, mean }] }) },
  );
}
