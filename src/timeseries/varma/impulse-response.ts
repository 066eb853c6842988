import { type LevelOptions, levelOptions } from "../../data/common-options";
import { checkSize } from "../../data/limits";
import { boolean, integer, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { identity, makeMatrix, quadraticForm, type Rows, transpose } from "../../numeric/matrix";
import { cholesky, invertLower } from "../../numeric/solve";
import { rowForms } from "../../numeric/tall";
import { criticalValue } from "../../results/reference";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { centered, mapRows, secondMoments } from "../columns";
import { Filters } from "./filters";
import { MAX_HORIZON, modelOf } from "./forecast";
import { requireVarmaFit, settledResiduals } from "./report";
import type { VarmaFit } from "./types";

/** Options of `impulseResponse`. */
export interface ImpulseResponseOptions extends LevelOptions {
  /** The last step after the shock. Default 20. */
  readonly horizon?: number;
  /** Uncorrelated shocks of one standard deviation, by Cholesky's factor in the order of the series. Default false. */
  readonly orthogonal?: boolean;
  /** Sums the responses up to each step. Default false. */
  readonly cumulative?: boolean;
}

/** The response of one series to one shock, at one step. */
export interface ImpulseResponseRow {
  /** The steps since the shock. */
  readonly horizon: number;
  /** The series that was shocked. */
  readonly impulse: string;
  /** The series that responds. */
  readonly response: string;
  /** The size of the response. */
  readonly estimate: number;
  /** Its standard error, by the delta method. */
  readonly standardError: number;
  /** The lower confidence limit. */
  readonly lower: number;
  /** The upper confidence limit. */
  readonly upper: number;
}

/** The result of `impulseResponse`. */
export interface ImpulseResponse extends Table<ImpulseResponseRow> {
  /** `responses[h][i][j]` is the response of series i, h steps after a shock to series j. */
  readonly responses: readonly (readonly (readonly number[])[])[];
  /** Their standard errors, in the same layout. */
  readonly standardErrors: readonly (readonly (readonly number[])[])[];
}

const impulseOptions = () =>
  ({
    horizon: integer({ min: 0, max: MAX_HORIZON }).default(20),
    orthogonal: boolean().default(false),
    cumulative: boolean().default(false),
    ...levelOptions(),
  }) satisfies Schema<ImpulseResponseOptions>;

/** Replaces each stretch of `length` values by its running sums. */
function accumulate(block: F64s, length: number): void {
  for (let at = 0; at < block.length; at++) if (at % length > 0) block.set(at, block.get(at) + block.get(at - 1));
}

/** The responses to the columns of `shocks`, and the variances that the error in theta gives them. */
function respond(fit: VarmaFit, shocks: Rows, length: number, cumulative: boolean): number[][][][] {
  const model = modelOf(fit);
  return withArena((arena) => {
    const filters = new Filters(arena, model);
    const { responses, derivatives } = filters.respond(transpose(shocks), length, filters.ar);
    if (cumulative) for (const block of [responses, derivatives]) accumulate(block, length);
    const variances = rowForms(arena.f64(responses.length), derivatives, fit.covariance);
    return [responses, variances].map((block) =>
      Array.from({ length }, (_, h) =>
        makeMatrix(model.d, model.d, (i, j) => block.get((i + model.d * j) * length + h)),
      ),
    );
  });
}

/**
 * An error in Sigma = P P' moves column j of P by P v, where v is the error in the mean of u u_j for u = P^-1 Z, halved
 * in place j and zero above it. This is the covariance of v, for each j.
 */
function factorCovariances(fit: VarmaFit, lower: Rows): number[][][] {
  const whitened = mapRows(invertLower(lower), settledResiduals(fit));
  return whitened.map((own, j) => {
    const products = whitened.map((column, a) =>
      column.map((value, t) => (a < j ? 0 : a === j ? 0.5 : 1) * value * own[t]),
    );
    return secondMoments(centered(products), own.length ** 2);
  });
}

/**
 * The impulse responses of a VARMA fit: the matrices Psi_h of its moving-average form, with standard errors by the delta
 * method (Lütkepohl 1990). Those of orthogonal responses count the error in the innovations' covariance too, from the
 * residuals' fourth moments and not from normality.
 *
 * @example
 * ```ts
 * const { series } = await simulateVarma({ ar: [[[0.5, 0.2], [-0.3, 0.4]]] }, { n: 200 });
 * console.table(impulseResponse(rankVarma({ y: series }), { horizon: 2, orthogonal: true }).rows);
 * ```
 */
export function impulseResponse(fit: VarmaFit, options?: ImpulseResponseOptions): ImpulseResponse {
  requireVarmaFit("impulseResponse", fit);
  const { horizon, orthogonal, cumulative, level } = readOptions("impulseResponse", options, impulseOptions);
  const { names } = fit;
  checkSize("The responses' derivatives", (horizon + 1) * names.length ** 2, fit.terms.length);
  const shocks = orthogonal ? cholesky(fit.innovationCovariance) : identity(names.length);
  if (!shocks)
    throw new MidrankError("singular", "The innovations' covariance is singular, so there are no orthogonal shocks.");

  const [responses, variances] = respond(fit, shocks, horizon + 1, cumulative);
  const ofFactor = orthogonal ? factorCovariances(fit, shocks) : undefined;
  const standardErrors = variances.map((matrix, h) =>
    matrix.map((row, i) =>
      row.map((variance, j) =>
        Math.sqrt(Math.max(0, variance + (ofFactor ? quadraticForm(ofFactor[j], responses[h][i]) : 0))),
      ),
    ),
  );

  const critical = criticalValue(level, Infinity);
  const rowAt = (h: number, i: number, j: number): ImpulseResponseRow => {
    const [estimate, standardError] = [responses[h][i][j], standardErrors[h][i][j]];
    const [lower, upper] = [estimate - critical * standardError, estimate + critical * standardError];
    return { horizon: h, impulse: names[j], response: names[i], estimate, standardError, lower, upper };
  };
  const rows = responses.flatMap((_, h) => names.flatMap((_, j) => names.map((_, i) => rowAt(h, i, j))));
  const kinds = [cumulative && "cumulative", orthogonal && "orthogonal"].filter(Boolean).join(", ");
  return buildTable<ImpulseResponse>(
    { kind: "impulseResponse", responses, standardErrors, rows },
    {
      title: kinds ? `Impulse responses (${kinds})` : "Impulse responses",
      columns: {
        horizon: "Horizon",
        impulse: "Impulse",
        response: "Response",
        estimate: "Estimate",
        standardError: "Std. Error",
        lower: "Lower",
        upper: "Upper",
      },
    },
  );
}
