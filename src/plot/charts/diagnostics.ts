// Residuals, leverage and influence, of any fit that has them.
import type { DeletionDiagnostics } from "../../clustered/diagnostics/deletion";
import { normalQuantile } from "../../numeric/distributions/normal";
import { order, quantile } from "../../numeric/order-statistics";
import type { Fit, Result } from "../../results/types";
import type { FitComparison } from "../../robust/compare-fits";
import type { GmBenchmarks } from "../../robust/gm/types";
import { type Chart, captionOf, ifPossible, modelOf, rowsUsed } from "../chart";
import { COLORS, type Figure, type Panel, type Values } from "../figure/figure";
import { columnOf, cutoffs, guides, line, namesOfExtremes, points } from "../figure/marks";
import { extent } from "../figure/thinning";

type PerRow =
  | "studentizedResiduals"
  | "devianceResiduals"
  | "pearsonResiduals"
  | "initialResiduals"
  | "linearPredictor"
  | "leverages"
  | "distances"
  | "cooksDistances"
  | "robustnessWeights"
  | "rowWeights";

export interface Diagnosed extends Result, Pick<Fit, "n" | "dropped">, Partial<Record<PerRow, Float64Array>> {
  readonly fitted: Float64Array;
  readonly residuals: Float64Array;
  readonly terms?: readonly string[];
  readonly scale?: number;
  readonly benchmarks?: GmBenchmarks;
}

interface Residuals {
  readonly title: string;
  readonly values: Float64Array;
  /** Beyond which one is suspect, if they have a known scale. */
  readonly cutoff?: number;
}

const ROW = "Row (from 0)";

function studentized(fit: Diagnosed): Float64Array | undefined {
  if (fit.kind !== "leastSquares") return ifPossible(() => fit.studentizedResiduals);
  const { scale, leverages, residuals } = fit;
  return scale && leverages ? residuals.map((value, i) => value / (scale * Math.sqrt(1 - leverages[i]))) : undefined;
}

function residualsOf(fit: Diagnosed): Residuals {
  const values = studentized(fit);
  if (values) return { title: "Studentized residual", values, cutoff: fit.benchmarks?.residual ?? 2 };
  if (fit.devianceResiduals) return { title: "Deviance residual", values: fit.devianceResiduals };
  if (fit.pearsonResiduals) return { title: "Pearson residual", values: fit.pearsonResiduals };
  return { title: "Residual", values: fit.residuals };
}

function figureOf(title: string, fit: Result, panel: Panel): Figure {
  const caption = captionOf(fit);
  return { title, notes: [[caption.title, caption.formula].filter(Boolean).join(": ")], panels: [panel] };
}

function residualPanel(fit: Diagnosed, title: string, x: Values, residuals = residualsOf(fit)): Panel {
  const { values, cutoff } = residuals;
  const rows = rowsUsed(fit);
  const layers = [
    guides("y", [0]),
    cutoffs("y", cutoff ? [-cutoff, cutoff] : []),
    points(x, values),
    namesOfExtremes(x, values, (i) => rows[i], { least: cutoff }),
  ];
  return { x: { title }, y: { title: residuals.title }, layers };
}

/** A value for each row, with the largest named. */
export function indexPanel(title: string, rows: Values, values: Values, limits: readonly number[] = []): Panel {
  const names = namesOfExtremes(rows, values, (i) => rows[i], { least: limits.at(-1) });
  const layers = [guides("y", [0]), cutoffs("y", limits), points(rows, values), names];
  return { x: { title: ROW, whole: true }, y: { title }, layers };
}

export const residualChart = (): Chart<Diagnosed> => ({
  draw(fit) {
    const index = fit.linearPredictor ?? (fit.kind === "coxRegression" ? fit.fitted : undefined);
    const title = index ? "Linear predictor" : `Fitted ${modelOf(fit).responseName}`;
    return figureOf("Residuals against the fit", fit, residualPanel(fit, title, index ?? fit.fitted));
  },
});

export function qqPanel(title: string, values: Values, rows: Values): Panel {
  const ascending = order(Float64Array.from(values, (value) => (Number.isFinite(value) ? value : Infinity))).filter(
    (i) => Number.isFinite(values[i]),
  );
  const n = ascending.length;
  // The plotting positions of Blom (1958).
  const x = Float64Array.from(ascending, (_, k) => normalQuantile((k + 0.625) / (n + 0.25)));
  const y = Float64Array.from(ascending, (i) => values[i]);
  const [first, third] = [0.25, 0.75].map((share) => (n > 0 ? quantile(y, share) : 0));
  const slope = (third - first) / (2 * normalQuantile(0.75));
  const throughQuartiles = (z: number): number => (first + third) / 2 + slope * z;
  const ends = extent(x);
  const layers = [
    line(ends, ends.map(throughQuartiles), { strokeWidth: 1.2 }),
    points(x, y),
    namesOfExtremes(x, y, (k) => rows[ascending[k]], { least: 2 * slope }),
  ];
  return { x: { title: "Normal quantile" }, y: { title }, layers };
}

export const qqChart = (): Chart<Diagnosed> => ({
  draw(fit) {
    const { title, values } = residualsOf(fit);
    return figureOf("Normal Q-Q plot", fit, qqPanel(title, values, rowsUsed(fit)));
  },
});

export const leverageChart = (): Chart<Diagnosed> => ({
  applies: (fit) => Boolean(fit.distances) || "leverages" in fit,
  draw(fit) {
    const { distances, initialResiduals, benchmarks, terms = [], n } = fit;
    const initial = initialResiduals && { title: "Initial residual / MAD", values: initialResiduals, cutoff: 2.5 };
    const x = distances ?? fit.leverages ?? [];
    const panel = residualPanel(fit, distances ? "Robust distance" : "Leverage", x, initial);
    const cutoff = distances ? benchmarks?.distance : (2 * terms.length) / n;
    const layers = [cutoffs("x", cutoff && cutoff < extent(x)[1] ? [cutoff] : []), ...panel.layers];
    return figureOf("Residuals against leverage", fit, { ...panel, layers });
  },
});

export const influenceChart = (): Chart<Diagnosed> => ({
  applies: (fit) => "leverages" in fit && Boolean(studentized(fit)),
  draw(fit) {
    const { leverages = [], terms = [], benchmarks } = fit;
    // Cook (1977), with the fit's own studentized residuals.
    const cook = (residual: number, i: number): number =>
      (residual * residual * leverages[i]) / (terms.length * (1 - leverages[i]));
    const values = fit.cooksDistances ?? residualsOf(fit).values.map(cook);
    const limits = benchmarks ? [benchmarks.cooksDistance] : [];
    return figureOf("Influence of each row", fit, indexPanel("Cook's distance", rowsUsed(fit), values, limits));
  },
});

export const weightChart = (): Chart<Diagnosed> => ({
  applies: (fit) => Boolean(fit.robustnessWeights ?? fit.rowWeights),
  draw(fit) {
    const [rows, weights] = [rowsUsed(fit), fit.robustnessWeights ?? fit.rowWeights ?? new Float64Array()];
    const fullest = extent(weights)[1];
    const lost = { size: weights.map((weight) => fullest - weight), least: fullest / 4 };
    const layers = [guides("y", [0]), points(rows, weights), namesOfExtremes(rows, weights, (i) => rows[i], lost)];
    return figureOf("Weight of each row", fit, { x: { title: ROW, whole: true }, y: { title: "Weight" }, layers });
  },
});

export const deletionChart = (against: "order" | "leverage"): Chart<DeletionDiagnostics> => ({
  draw(result) {
    const { rows } = result;
    const isByRow = rows[0]?.row !== undefined;
    const name = (i: number): unknown => rows[i].row ?? rows[i].cluster ?? rows[i].set;
    const x = against === "leverage" ? columnOf(rows, "leverage") : rows.map(({ row }, i) => row ?? i);
    const y = columnOf(rows, "cooksDistance");
    const unit = isByRow ? ROW : rows[0]?.cluster === undefined ? "Set" : "Cluster, in order";
    const infinite = rows.flatMap((_, i) => (y[i] === Infinity ? [x[i]] : []));
    const layers = [guides("y", [0]), guides("x", infinite.slice(0, 200), { color: COLORS[1] }), points(x, y)];
    return {
      title: "Influence by deletion",
      notes: [captionOf(result).formula, infinite.length > 0 && "Vertical lines: the fit cannot do without these"],
      panels: [
        {
          x: against === "leverage" ? { title: "Leverage" } : { title: unit, whole: true },
          y: { title: "Cook's distance" },
          layers: [...layers, namesOfExtremes(x, y, name)],
        },
      ],
    };
  },
});

export const comparisonChart = (): Chart<FitComparison> => ({
  draw(result) {
    const limit = result.benchmarks.changeInFit;
    const panel = indexPanel("Standardized change in fit", rowsUsed(result), result.changeInFit, [-limit, limit]);
    return { title: captionOf(result).title, panels: [panel] };
  },
});
