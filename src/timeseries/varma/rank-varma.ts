import { choice, custom, either, integer, type Schema, type Settings } from "../../data/options";
import { MidrankError } from "../../error";
import { type ModelCall, readModelCall } from "../../formula/prepare";
import { chiSquareUpper } from "../../numeric/distributions/gamma";
import { buildFit } from "../../results/fit";
import { makeGrid } from "../center-outward/grid";
import { type GridOptions, gridOptions } from "../center-outward/ranks";
import { type CenterOutwardScores, centerOutwardScores, gridScores, scoresName } from "../center-outward/scores";
import { type Columns, STANDARDIZATIONS, type Standardization } from "../columns";
import { estimateGaussian } from "./gaussian";
import { isAdmissible, type Model, type Shape } from "./model";
import { estimateByRanks } from "./rank-estimate";
import { varmaFields, varmaSetup } from "./report";
import { prepareSeries, type SeriesRows } from "./series";
import type { VarmaFit, VarmaOptions } from "./types";
import { checkStart, gaussianWarnings, varmaOptions } from "./varma";

/** Options of `rankVarma`. `start` defaults to the Gaussian estimate, to which `tolerance` and `maxIterations` apply. */
export interface RankVarmaOptions extends VarmaOptions, GridOptions {
  /** A score function, or a pair: one for the present residual and one for the past ones. Default `"wilcoxon"`. */
  readonly scores?: CenterOutwardScores | readonly [CenterOutwardScores, CenterOutwardScores];
  /** A linear map of the series, from the residuals at `start`. The default, `"whiten"`, frees the fit of their units. */
  readonly standardize?: Standardization;
  /** The number of steps: 1 is the one-step estimator, and 0 evaluates everything at `start`. Default 5. */
  readonly steps?: number;
  /** How the central sequence's slope is measured: at lag one (the default), or by a step in each coefficient. */
  readonly information?: "lag-one" | "finite-difference";
}

/** The result of `rankVarma`. */
export interface RankVarmaFit extends VarmaFit {
  /** The coefficients from which the steps began. */
  readonly start: readonly number[];
  /** The rank-based score, Delta, at the estimate. */
  readonly centralSequence: readonly number[];
  /** Upsilon: minus the slope of Delta in sqrt(n) times the coefficients. It is not symmetric. */
  readonly crossInformation: readonly (readonly number[])[];
  /** Delta' V^-1 Delta. With `steps: 0` it tests `start`, on the chi-square with a degree of freedom for each term. */
  readonly scoreStatistic: number;
}

const MAX_STEPS = 1000;

export const rankVarmaOptions = () => {
  const single = centerOutwardScores();
  const isPair = (value: unknown): boolean =>
    Array.isArray(value) && value.length === 2 && [0, 1].every((side) => single.read(value[side]) !== undefined);
  return {
    ...varmaOptions(),
    ...gridOptions(),
    scores: either(
      single,
      custom<readonly [CenterOutwardScores, CenterOutwardScores]>("a pair of these", isPair),
    ).default("wilcoxon"),
    standardize: choice(STANDARDIZATIONS).default("whiten"),
    steps: integer({ min: 0, max: MAX_STEPS }).default(5),
    information: choice(["lag-one", "finite-difference"]).default("lag-one"),
  } satisfies Schema<RankVarmaOptions>;
};

function startOf(
  columns: Columns,
  shape: Shape,
  settings: Settings<typeof rankVarmaOptions>,
): { start: Model; warnings: string[] } {
  checkStart(shape, settings.start);
  if (settings.start) return { start: { ...shape, theta: settings.start }, warnings: [] };
  const estimate = estimateGaussian(columns, shape, { ...settings, skipped: Math.max(shape.p, shape.q) });
  if (isAdmissible(estimate.model)) return { start: estimate.model, warnings: gaussianWarnings(estimate) };
  throw new MidrankError(
    "degenerate",
    'The Gaussian estimate is not stationary, so the rank fit cannot start from it. Difference the series, or give a "start".',
  );
}

/**
 * The R-estimate of a VARMA model from the center-outward ranks and signs of its residuals (Hallin, La Vecchia and Liu
 * 2022). From the estimate of `varma`, it takes a few Newton-like steps that drive the cross-covariances of the
 * residuals' scores to zero. It loses little for normal innovations, and gains for skewed, mixed or heavy-tailed ones.
 *
 * To follow the authors to the letter, pass `{ standardize: "none", information: "finite-difference" }`.
 *
 * @example
 * ```ts
 * const { series } = await simulateVarma({ ar: [[[0.2, 0.3], [-0.6, 1.1]]] }, { n: 300, df: 3 });
 * console.log(rankVarma({ y: series }, { scores: "normal" }).summary());
 * ```
 */
export function rankVarma(...call: ModelCall<RankVarmaOptions, SeriesRows>): RankVarmaFit {
  const { source, settings } = readModelCall("rankVarma", call, rankVarmaOptions);
  const series = prepareSeries(source, settings, settings.order);
  const {
    order: [p, q],
    steps,
  } = settings;
  const shape = { d: series.names.length, p, q };
  const grid = makeGrid(series.model.n, shape.d, settings);
  const chosen = [settings.scores].flat();
  const [present, past = present] = chosen.map((scores) => gridScores(grid, scores));

  const { start, warnings } = startOf(series.columns, shape, settings);
  const { model, ...estimate } = estimateByRanks(series.columns, start, { ...settings, grid, scores: [present, past] });

  const { scoreStatistic } = estimate;
  const k = model.theta.length;
  const converged = steps <= 1 || scoreStatistic <= k;
  if (!converged) {
    warnings.push(
      `After ${steps} steps the score statistic is ${scoreStatistic.toPrecision(3)}, above the ${k} coefficients. Take more "steps", or lower the order.`,
    );
  }
  return buildFit<RankVarmaFit>(
    {
      kind: "rankVarma",
      ...varmaFields(model, series, settings),
      ...estimate,
      start: start.theta,
      converged,
      iterations: steps,
      warnings: [...series.warnings, ...grid.warnings, ...warnings],
    },
    varmaSetup(`Center-outward rank VARMA(${p}, ${q})`, series, () => [
      { Scores: chosen.map(scoresName), radii: grid.radii, directions: grid.directions.length, steps },
      {
        "Score statistic": scoreStatistic,
        df: k,
        "p-value": steps === 0 && settings.start ? chiSquareUpper(scoreStatistic, k) : undefined,
      },
    ]),
  );
}
