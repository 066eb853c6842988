// A semi-competing model as plain numbers, which a worker can have.
import { MidrankError } from "../../error";
import { sequence, takeRows } from "../../numeric/gather";
import { diagonal, multiply, type Rows, scaleMatrix } from "../../numeric/matrix";
import { median } from "../../numeric/order-statistics";
import { invertSymmetric } from "../../numeric/solve";
import { deviations, mean } from "../../numeric/sums";
import { gram, multiplyTall } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import { requireRankAmongEvents } from "../aft/prepare";
import { equivariantRoot } from "../equations/linearization";
import type { SemiCompetingEstimator } from "./types";

/** Transformed times, and whether each is an event. */
export interface Outcome {
  readonly times: Float64Array;
  readonly status: Int32Array;
}

export interface Observations {
  readonly columns: readonly Float64Array[];
  readonly event: Outcome;
  readonly terminal: Outcome;
  /** Positive; all 1, except in a resample. */
  readonly weights: Float64Array;
}

export interface Method {
  readonly names: readonly string[];
  readonly estimator: SemiCompetingEstimator;
  readonly isFromZero: boolean;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/**
 * Slopes are in the user's units, and residuals are formed from `columns`, less their medians: whole numbers then tie
 * exactly. The estimating functions, their slopes and the steps of a search are those of the whitened covariates.
 */
export interface Problem extends Observations {
  readonly method: Method;
  /** Where each row came from. Rows are sorted by their values, so that their given order cannot steer a search. */
  readonly rows: Int32Array;
  /** The user's zero, and the means, in terms of `columns`. */
  readonly origin: readonly number[];
  readonly means: readonly number[];
  readonly deviations: readonly number[];
  /** n by k, column-major: deviations, with the identity as their covariance. */
  readonly whitened: Float64Array;
  /** Takes whitened slopes to the user's. */
  readonly toSlopes: Rows;
  /** Takes a whitened estimating function to the user's. */
  readonly toScore: Rows;
}

export function takeObservations({ columns, event, terminal, weights }: Observations, rows: Int32Array): Observations {
  const take = ({ times, status }: Outcome): Outcome => ({
    times: takeRows(times, rows),
    status: rows.map((i) => status[i]),
  });
  return {
    columns: columns.map((column) => takeRows(column, rows)),
    event: take(event),
    terminal: take(terminal),
    weights: takeRows(weights, rows),
  };
}

function sortedRows({ columns, event, terminal }: Observations): Int32Array {
  const keys = [event.times, terminal.times, event.status, terminal.status, ...columns];
  return sequence(event.times.length).sort((i, j) => {
    for (const key of keys) if (key[i] !== key[j]) return key[i] - key[j];
    return i - j;
  });
}

type Whitening = Pick<Problem, "means" | "deviations" | "whitened" | "toSlopes" | "toScore">;

function whiten(columns: readonly Float64Array[]): Whitening {
  const [n, means] = [columns[0].length, columns.map(mean)];
  return withArena((arena) => {
    const x = arena.matrixFrom(columns.map(deviations));
    const covariance = scaleMatrix(gram(x, n), 1 / (n - 1));
    const precision = invertSymmetric(covariance);
    if (!precision) {
      throw new MidrankError(
        "singular",
        "The covariates are nearly aliased, or extremely large. Remove or rescale one.",
      );
    }
    const toScore = equivariantRoot(covariance);
    const toSlopes = multiply(precision, toScore);
    const whitened = multiplyTall(arena.f64(x.length), x, toSlopes).read();
    return { means, deviations: diagonal(covariance).map(Math.sqrt), whitened, toSlopes, toScore };
  });
}

export function poseProblem(given: Observations, method: Method): Problem {
  requireRankAmongEvents(given.columns, method.names, given.event.status, "non-terminal events");
  requireRankAmongEvents(given.columns, method.names, given.terminal.status, "terminal events");
  const rows = sortedRows(given);
  const sorted = takeObservations(given, rows);
  const origin = sorted.columns.map((column) => -median(column));
  const columns = sorted.columns.map((column, j) => column.map((value) => value + origin[j]));
  return { ...sorted, columns, method, rows, origin, ...whiten(columns) };
}
