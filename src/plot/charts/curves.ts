// One quantity along another: penalty paths, criteria, profiles and smooth functions.
import type { Sensitivity } from "../../classical/robustness/sensitivity";
import { INTERCEPT } from "../../formula/model";
import type { TransnormalCorrelation } from "../../highdim/transnormal/correlation-fit";
import type { EstimatingFunctionInterval } from "../../resampling/pivots/interval";
import type { Fit, Result, Table } from "../../results/types";
import type { DependentCensoringFit } from "../../survival/dependent-censoring/types";
import type { VarmaOrderTable } from "../../timeseries/varma/order";
import { type Chart, captionOf, choose, modelOf } from "../chart";
import { type Axis, COLORS, type Figure, type Values } from "../figure/figure";
import { band, columnOf, cutoffs, guides, layer, line, points, together } from "../figure/marks";

interface PathPoint {
  readonly lambda: number;
  readonly dispersionLambda?: number;
  readonly criterion: number | null;
  readonly standardError?: number;
  readonly coefficients: readonly number[];
}

interface Penalized extends Fit {
  readonly lambda: number;
  readonly dispersionLambda?: number;
  readonly path: readonly PathPoint[];
}

const LAMBDA: Axis = { title: "Penalty, λ", log: true };
const CHOSEN = "Dashed: the value chosen";

/** The path in the mean's penalty, at the chosen one of the dispersion. */
const pathOf = ({ path, dispersionLambda }: Penalized): PathPoint[] =>
  path.filter((point) => point.lambda > 0 && point.dispersionLambda === dispersionLambda);

function deviation(values: Float64Array): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
}

export const pathChart = (): Chart<Penalized> => ({
  applies: (fit) => pathOf(fit).length > 1,
  draw(fit, settings) {
    const { terms, coefficients } = fit;
    const { names, columns, formula } = modelOf(fit);
    const path = pathOf(fit);
    const x = columnOf(path, "lambda");
    const spreads = new Map(names.map((name, j) => [name, deviation(columns[j])]));
    const scaled = (value: number, j: number): number => value * (spreads.get(terms[j]) ?? 1);
    const along = (j: number): number[] => path.map((point) => scaled(point.coefficients[j], j));
    const size = (j: number): number => Math.abs(scaled(coefficients[j], j));
    const active = terms.flatMap((term, j) => (term !== INTERCEPT && along(j).some(Boolean) ? [j] : []));
    const selected = active.filter((j) => size(j) > 0).sort((a, b) => size(b) - size(a));
    const { positions } = choose(terms, settings, COLORS.length - 1, selected);
    const others = active.filter((j) => !positions.includes(j)).slice(0, 300);
    const layers = [
      guides("y", [0]),
      together(others.map((j) => line(x, along(j), { color: "#bdbdbd", strokeWidth: 0.9 }))),
      ...positions.map((j, series) => line(x, along(j), { series })),
      cutoffs("x", fit.lambda > 0 ? [fit.lambda] : []),
    ];
    return {
      title: `${captionOf(fit).title}: coefficient paths`,
      notes: [formula, CHOSEN, positions.length === 1 && `In colour: ${terms[positions[0]]}`],
      series: { names: positions.map((j) => terms[j]) },
      panels: [{ x: LAMBDA, y: { title: "Coefficient × SD of its column" }, layers }],
    };
  },
});

type Scored = Pick<PathPoint, "criterion" | "standardError">;

export function criterionFigure(result: Result, axis: Axis, x: Values, path: readonly Scored[], chosen = 0): Figure {
  const y = columnOf(path, "criterion");
  const errors = columnOf(path, "standardError").map((error, k) => ({ x: x[k], y: y[k] - error, y2: y[k] + error }));
  const bars = layer("rule", errors, { color: COLORS[0], opacity: 0.45 });
  const dots = points(x, y, { color: COLORS[0], opacity: 1 });
  const layers = [bars, line(x, y, { strokeWidth: 1.2 }), dots, cutoffs("x", chosen > 0 || !axis.log ? [chosen] : [])];
  const { title, formula } = captionOf(result);
  const notes = [formula, bars.rows.length > 0 ? `${CHOSEN}. Bars: one standard error` : CHOSEN];
  return { title, notes, panels: [{ x: axis, y: { title: "Criterion" }, layers }] };
}

export const penaltyChart = (): Chart<Penalized> => ({
  applies: (fit) => pathOf(fit).filter(({ criterion }) => Number.isFinite(criterion)).length > 1,
  draw: (fit) => criterionFigure(fit, LAMBDA, columnOf(pathOf(fit), "lambda"), pathOf(fit), fit.lambda),
});

export const correlationTuningChart = (): Chart<TransnormalCorrelation> => ({
  applies: ({ path }) => Boolean(path?.length),
  draw(result) {
    const { path = [], lambda, bandwidth } = result;
    if (lambda === undefined) {
      return criterionFigure(result, { title: "Bandwidth", whole: true }, columnOf(path, "bandwidth"), path, bandwidth);
    }
    const x = columnOf(path, "lambda");
    return criterionFigure(result, { ...LAMBDA, log: x.every((value) => value > 0) }, x, path, lambda);
  },
});

export const orderChart = (): Chart<VarmaOrderTable> => ({
  draw(result) {
    const orders = [...new Set(result.rows.map(({ q }) => q))];
    const panels = (["aic", "bic"] as const).map((name) => ({
      x: { title: "Autoregressive order, p", whole: true },
      y: { title: name.toUpperCase() },
      layers: orders.flatMap((order, series) => {
        const rows = result.rows.filter(({ q }) => q === order);
        const [x, y] = [columnOf(rows, "p"), columnOf(rows, name)];
        return [line(x, y, { series }), points(x, y, { series, opacity: 1 })];
      }),
    }));
    const series = { title: "Moving-average order, q", names: orders.map(String) };
    return { title: captionOf(result).title, series, panels };
  },
});

export const likelihoodChart = (): Chart<DependentCensoringFit> => ({
  applies: ({ profile }) => Boolean(profile?.length),
  draw(fit) {
    const [x, y] = [columnOf(fit.profile ?? [], "correlation"), columnOf(fit.profile ?? [], "logLikelihood")];
    const layers = [line(x, y), points(x, y, { color: COLORS[0], opacity: 1 }), cutoffs("x", [fit.correlation])];
    return {
      title: "Profile likelihood",
      notes: [captionOf(fit).formula, "Dashed: the estimate"],
      panels: [{ x: { title: "Correlation of the errors" }, y: { title: "Log-likelihood" }, layers }],
    };
  },
});

export const pivotChart = (): Chart<EstimatingFunctionInterval> => ({
  draw(result) {
    const { curve, criticalValues, interval } = result;
    const x = columnOf(curve, "value");
    const lines = (["statistic", "corrected"] as const).map((name, series) =>
      line(x, columnOf(curve, name), { series }),
    );
    const layers = [cutoffs("y", criticalValues), cutoffs("x", interval), ...lines];
    return {
      title: captionOf(result).title,
      notes: ["Dashed: the critical values and the confidence limits"],
      series: { names: ["Pivot", "Corrected for skewness"] },
      panels: [{ x: { title: "Value of the coefficient" }, y: { title: "Pivot" }, layers }],
    };
  },
});

export const sensitivityChart = (): Chart<Table<Sensitivity>> => ({
  draw(result) {
    const rows = result.rows.toSorted((a, b) => a.x - b.x);
    const draw = rows.length > 1 ? line : points;
    const layers = [guides("y", [0]), draw(columnOf(rows, "x"), columnOf(rows, "sensitivity"))];
    const panel = { x: { title: "Added value" }, y: { title: "Sensitivity" }, layers };
    return { title: captionOf(result).title, panels: [panel] };
  },
});

type Banded = { readonly [Name in "estimate" | "lower" | "upper"]: number | null };

/** An estimated function at `x`, with its band. */
export const bandedLayers = (x: Values, rows: readonly Banded[]) => [
  band(x, columnOf(rows, "lower"), columnOf(rows, "upper")),
  line(x, columnOf(rows, "estimate")),
];
