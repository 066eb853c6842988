import { describeValue, quote } from "../data/messages";
import { readOptions } from "../data/options";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import type { Result } from "../results/types";
import { chartsOf } from "./catalog";
import { type Chart, isRestored } from "./chart";
import { type PlotSpec, toVegaLite } from "./figure/vega-lite";
import { type PlotKind, type PlotOptions, plotOptions } from "./options";

function requireResult(caller: string, result: unknown): asserts result is Result {
  if (isRecord(result) && typeof result.kind === "string" && typeof result.summary === "function") return;
  const message =
    result instanceof Promise
      ? `${caller} needs a result, not a promise of one. Await it first.`
      : isRecord(result) && "formatVersion" in result
        ? `${caller} needs a fit, not its JSON. Pass that to restoreFit first.`
        : `${caller} needs a fit, a test or another result of midrank, not ${describeValue(result)}.`;
  throw new MidrankError("invalid-argument", message);
}

function offers(result: Result): [PlotKind, Chart<never>][] {
  const charts = Object.entries(chartsOf(result)) as [PlotKind, Chart<never>][];
  return charts.filter(
    ([kind, { applies }]) => (kind === "coefficients" || !isRestored(result)) && (applies?.(result as never) ?? true),
  );
}

function refusal(result: Result, kind: PlotKind | undefined, kinds: readonly PlotKind[]): MidrankError {
  if (kinds.length === 0) {
    return new MidrankError("invalid-argument", `This result of ${result.kind} has nothing to draw. Read its summary.`);
  }
  const subject = isRestored(result)
    ? `A restored ${result.kind} fit is without its data, so it`
    : `This result of ${result.kind}`;
  const message = `${subject} has no ${quote(String(kind))} plot. Its kinds are ${kinds.map(quote).join(", ")}.`;
  return new MidrankError("invalid-option", message);
}

/**
 * The kinds of picture that `plot` can draw of a result, its default first. Empty if there is nothing to draw.
 *
 * @example
 * ```ts
 * const fit = rankRegression("y ~ x", { x: [1, 2, 3, 4, 5, 6], y: [1.2, 1.9, 3.4, 3.8, 5.3, 19] });
 * console.log(plotKinds(fit)); // "fit", "residuals", "qq", ...
 * ```
 */
export function plotKinds(result: Result): PlotKind[] {
  requireResult("plotKinds", result);
  return offers(result).map(([kind]) => kind);
}

/**
 * A picture of a result, as a Vega-Lite specification (Satyanarayan, Moritz, Wongsuphasawat and Heer, 2017):
 * plain JSON that holds its own data. Where rows are many, those that would overlap are drawn once.
 *
 * @example
 * ```ts
 * const fit = rankRegression("y ~ x", { x: [1, 2, 3, 4, 5, 6], y: [1.2, 1.9, 3.4, 3.8, 5.3, 19] });
 * const overData = plot(fit);
 * const quantiles = plot(fit, { kind: "qq" });
 * console.log(overData.description, quantiles.description);
 * ```
 */
export function plot(result: Result, options?: PlotOptions): PlotSpec {
  requireResult("plot", result);
  const settings = readOptions("plot", options, plotOptions);
  const charts = offers(result);
  const chosen = settings.kind === undefined ? charts[0] : charts.find(([kind]) => kind === settings.kind);
  if (!chosen) throw refusal(result, settings.kind, plotKinds(result));
  return toVegaLite(chosen[1].draw(result as never, settings), settings);
}
