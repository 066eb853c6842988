import { type IterationOptions, iterationOptions } from "../../data/common-options";
import type { Schema } from "../../data/options";
import { type ModelCall, readModelCall } from "../../formula/prepare";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { innovationCovariance, residualsOf } from "./filters";
import { estimateGaussian } from "./gaussian";
import { prepareSeries, type SeriesOptions, type SeriesRows, seriesOptions } from "./series";
import type { VarmaCriteria } from "./types";
import { criteriaOf, orderSpec } from "./varma";

/** Options of `varmaOrder`. */
export interface VarmaOrderOptions extends SeriesOptions, IterationOptions {
  /** The largest `[p, q]` to try. Default `[4, 1]`. */
  readonly maxOrder?: readonly number[];
}

/** One candidate order. */
export interface VarmaOrderRow extends VarmaCriteria {
  /** The number of autoregressive lags. */
  readonly p: number;
  /** The number of moving-average lags. */
  readonly q: number;
  /** Whether the fit converged to a model that the data identify. */
  readonly converged: boolean;
}

/** The result of `varmaOrder`. */
export interface VarmaOrderTable extends Table<VarmaOrderRow> {
  /** The `[p, q]` of least AIC among the converged fits; `null` if there is none. */
  readonly best: readonly [number, number] | null;
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out. */
  readonly dropped: readonly number[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

export const varmaOrderOptions = () =>
  ({
    ...seriesOptions(),
    ...iterationOptions(1e-8, 500),
    maxOrder: orderSpec().default([4, 1]),
  }) satisfies Schema<VarmaOrderOptions>;

/**
 * Fits a Gaussian VARMA model of every order up to `maxOrder`, and compares them by the criteria of Akaike (1974) and
 * Schwarz (1978). All condition on the same first times, so that their likelihoods are comparable.
 *
 * @example
 * ```ts
 * const { series } = await simulateVarma({ ar: [[[0.5]], [[-0.4]]] }, { n: 300 });
 * console.log(varmaOrder({ y: series }, { maxOrder: [3, 1] }).best);
 * ```
 */
export function varmaOrder(...call: ModelCall<VarmaOrderOptions, SeriesRows>): VarmaOrderTable {
  const { source, settings } = readModelCall("varmaOrder", call, varmaOrderOptions);
  const { columns, model: prepared, warnings } = prepareSeries(source, settings, settings.maxOrder);
  const { n, dropped, formula } = prepared;
  const [maxP, maxQ] = settings.maxOrder;
  const skipped = Math.max(maxP, maxQ);

  const rows: VarmaOrderRow[] = [];
  for (let p = 0; p <= maxP; p++) {
    for (let q = p === 0 ? 1 : 0; q <= maxQ; q++) {
      const { model, converged, covariance } = estimateGaussian(
        columns,
        { d: columns.length, p, q },
        { ...settings, skipped },
      );
      const sigma = innovationCovariance(residualsOf(model, columns), skipped);
      rows.push({ p, q, ...criteriaOf(model, sigma, n - skipped), converged: converged && covariance !== undefined });
    }
  }

  const [least] = rows.filter((row) => row.converged).sort((a, b) => a.aic - b.aic);
  const best = least ? ([least.p, least.q] as const) : null;
  return buildTable<VarmaOrderTable>(
    { kind: "varmaOrder", rows, best, n, dropped, warnings },
    {
      title: "Orders of a Gaussian VARMA model",
      formula,
      columns: { p: "p", q: "q", logLikelihood: "Log-likelihood", aic: "AIC", bic: "BIC", converged: "Converged" },
      summary: () => ({ lines: [best ? `Least AIC: VARMA(${best.join(", ")})` : "No fit converged."] }),
    },
  );
}
