// Time series, their forecasts and their responses to shocks.

import { SERIES } from "../../nonlinear/autoregression/rank-autoregression";
import type { RankAutoregressionFit } from "../../nonlinear/autoregression/types";
import { internalOf } from "../../results/internals";
import { formatPercent } from "../../results/printing/numbers";
import { type ImpulseResponse, impulseResponse } from "../../timeseries/varma/impulse-response";
import type { SimulatedVarma } from "../../timeseries/varma/simulate";
import type { VarmaFit } from "../../timeseries/varma/types";
import { type Chart, captionOf, choose } from "../chart";
import { type Figure, INK, type Panel, type Values } from "../figure/figure";
import { band, columnOf, guides, line } from "../figure/marks";
import type { PlotSettings } from "../options";
import { bandedLayers } from "./curves";
import { qqPanel } from "./diagnostics";

type Matrix = readonly (readonly number[])[];

const TIME = { title: "Time (from 0)", whole: true };
const MOST_SERIES = 6;

const times = (count: number, start = 0): number[] => Array.from({ length: count }, (_, t) => start + t);
const seriesOf = (matrix: Matrix, j: number): number[] => matrix.map((row) => row[j]);
const trace = (values: Values, start = 0) => line(times(values.length, start), values, { color: INK, strokeWidth: 1 });

/** The end of a series, continued by its forecasts. */
function forecastPanel(name: string, past: readonly number[], ahead: Values, lower?: Values, upper?: Values): Panel {
  const start = Math.max(0, past.length - Math.max(100, 5 * ahead.length));
  const x = times(ahead.length + 1, past.length - 1);
  const joined = (values: Values): number[] => [...past.slice(-1), ...Array.from(values)];
  const limits = lower && upper && band(x, joined(lower), joined(upper));
  return { x: TIME, y: { title: name }, layers: [limits, trace(past.slice(start), start), line(x, joined(ahead))] };
}

function stacked(
  names: readonly string[],
  settings: PlotSettings,
  panel: (j: number) => Panel,
  notes: Figure["notes"] = [],
) {
  const { positions, note } = choose(names, settings, MOST_SERIES);
  const height = positions.length > 1 ? 130 : undefined;
  return { notes: [...notes, note], columns: 1, panels: positions.map((j) => ({ ...panel(j), height })) };
}

const forecastNote = (level = 0.95): string => `Forecasts with ${formatPercent(level)} prediction limits`;

export const forecastChart = (): Chart<VarmaFit> => ({
  draw(fit, settings) {
    const { horizon, level } = settings;
    const { fitted, lower = [], upper = [] } = fit.forecast(horizon, { interval: "prediction", level });
    const panel = (j: number): Panel => {
      const past = fit.fitted.map((row, t) => row[j] + fit.residuals[t][j]);
      return forecastPanel(fit.names[j], past, seriesOf(fitted, j), seriesOf(lower, j), seriesOf(upper, j));
    };
    return { title: captionOf(fit).title, ...stacked(fit.names, settings, panel, [forecastNote(level)]) };
  },
});

export const innovationChart = (): Chart<VarmaFit> => ({
  draw(fit, settings) {
    const panel = (j: number): Panel => {
      return { x: TIME, y: { title: fit.names[j] }, layers: [guides("y", [0]), trace(seriesOf(fit.residuals, j))] };
    };
    return { title: "Residuals", ...stacked(fit.names, settings, panel, [captionOf(fit).title]) };
  },
});

export const innovationQqChart = (): Chart<VarmaFit> => ({
  draw(fit, settings) {
    const { positions, note } = choose(fit.names, settings, MOST_SERIES);
    const panels = positions.map((j) => qqPanel(fit.names[j], seriesOf(fit.residuals, j), times(fit.residuals.length)));
    return { title: "Normal Q-Q plots of the residuals", notes: [captionOf(fit).title, note], panels };
  },
});

export const simulationChart = (): Chart<SimulatedVarma> => ({
  draw(result, settings) {
    const names = result.series[0].map((_, j) => `y${j + 1}`);
    const panel = (j: number): Panel => ({
      x: TIME,
      y: { title: names[j] },
      layers: [trace(seriesOf(result.series, j))],
    });
    return { title: captionOf(result).title, ...stacked(names, settings, panel) };
  },
});

function responseFigure(result: ImpulseResponse, settings: PlotSettings): Figure {
  const names = [...new Set(result.rows.map(({ response }) => response))];
  const { positions, note } = choose(names, settings, 3);
  const shown = positions.map((j) => names[j]);
  const panels = shown.flatMap((response) =>
    shown.map((impulse): Panel => {
      const rows = result.rows.filter((row) => row.impulse === impulse && row.response === response);
      const layers = [guides("y", [0]), ...bandedLayers(columnOf(rows, "horizon"), rows)];
      return { title: `Shock to ${impulse}`, x: { title: "Steps", whole: true }, y: { title: response }, layers };
    }),
  );
  return { title: captionOf(result).title, notes: ["Pointwise confidence bands", note], columns: shown.length, panels };
}

export const responseChart = (): Chart<ImpulseResponse> => ({ draw: responseFigure });

export const fitResponseChart = (): Chart<VarmaFit> => ({
  draw: (fit, settings) =>
    responseFigure(impulseResponse(fit, { horizon: settings.horizon, level: settings.level }), settings),
});

export const autoregressionChart = (): Chart<RankAutoregressionFit> => ({
  draw(fit, { horizon, level }) {
    const { fitted, lower, upper } = fit.forecast(horizon, { interval: "prediction", level });
    const panel = forecastPanel("Value", Array.from(internalOf(fit, SERIES) ?? []), fitted, lower, upper);
    return { title: captionOf(fit).title, notes: [forecastNote(level)], panels: [panel] };
  },
});
