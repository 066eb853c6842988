import { integer, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { chiSquareUpper } from "../../numeric/distributions/gamma";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { centered, mapRows, secondMoments, standardizer } from "../columns";
import { laggedProducts } from "./filters";
import { requireVarmaFit, settledResiduals } from "./report";
import type { VarmaFit } from "./types";

/** Options of `portmanteauTest`. */
export interface PortmanteauOptions {
  /** The number of lags to test, more than p + q. Default 10. */
  readonly lags?: number;
}

/** The result of `portmanteauTest`. */
export interface PortmanteauTest extends Test {
  /** d^2 (lags - p - q), for d series. */
  readonly df: number;
}

const portmanteauOptions = () => ({ lags: integer({ min: 1 }).default(10) }) satisfies Schema<PortmanteauOptions>;

/**
 * Tests whether a VARMA fit's residuals are still correlated over time, by the multivariate Ljung-Box statistic of
 * Hosking (1980): N^2 times the sum over lags h of tr(G_h' G_0^-1 G_h G_0^-1) / (N - h), for autocovariances G_h.
 *
 * @example
 * ```ts
 * const { series } = await simulateVarma({ ar: [[[0.5]], [[-0.4]]] }, { n: 300 });
 * console.log(portmanteauTest(varma({ y: series })).pValue); // small: one lag is too few
 * ```
 */
export function portmanteauTest(fit: VarmaFit, options?: PortmanteauOptions): PortmanteauTest {
  requireVarmaFit("portmanteauTest", fit);
  const { lags } = readOptions("portmanteauTest", options, portmanteauOptions);
  const [p, q] = fit.order;
  const residuals = centered(settledResiduals(fit));
  const count = residuals[0].length;
  if (lags <= p + q || lags >= count) {
    throw new MidrankError(
      "invalid-option",
      `Option "lags" must be above p + q = ${p + q} and below the ${count} residuals, not ${lags}.`,
    );
  }

  // The trace is the squared norm of the whitened residuals' autocovariance.
  const whitened = mapRows(standardizer("whiten", secondMoments(residuals)), residuals);
  const statistic = laggedProducts(whitened, whitened, lags + 1).reduce((total, sum, at) => {
    const lag = at % (lags + 1);
    return lag > 0 ? total + (sum * sum) / (count - lag) : total;
  }, 0);

  const df = fit.names.length ** 2 * (lags - p - q);
  return buildTest<PortmanteauTest>(
    {
      kind: "portmanteauTest",
      method: `Portmanteau test of the residuals, ${lags} lags`,
      statistic,
      df,
      pValue: chiSquareUpper(statistic, df),
    },
    { statisticName: "chi-square" },
  );
}
