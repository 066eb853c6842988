// A fit over its data. With several predictors there is a panel for each, of partial residuals (Ezekiel, 1924).
import { sorted } from "../../numeric/order-statistics";
import type { NewData, Prediction, PredictOptions, Result } from "../../results/types";
import { type Chart, captionOf, choose, confidence, ifPossible, modelOf } from "../chart";
import { COLORS, type Figure, type Layer, type Panel, type Values } from "../figure/figure";
import { band, DASHED, jitter, layer, line, points } from "../figure/marks";
import { evenlySpaced, extent } from "../figure/thinning";
import type { PlotSettings } from "../options";
import { leastSquaresBeside, type Rival } from "./least-squares";
import { type Predictor, predictorsOf, rowsAlong } from "./predictors";

export interface Predicting extends Result {
  readonly residuals: Float64Array;
  readonly link?: string;
  predict(data: NewData, options?: PredictOptions): Prediction;
}

interface Scene {
  readonly fit: Predicting;
  readonly rival?: Rival;
  readonly held: ReadonlyMap<Predictor, number>;
  readonly level?: number;
}

interface Curve extends Prediction {
  readonly x: readonly number[];
  readonly beside?: Float64Array;
}

const GRID = 101;

function curveAlong(predictor: Predictor, seen: Values, { fit, rival, held, level }: Scene): Curve {
  const at = (x: readonly number[]): Curve => {
    const rows = rowsAlong(predictor, x, held);
    const { fitted, lower, upper } =
      ifPossible(() => fit.predict(rows, { interval: "confidence", level })) ?? fit.predict(rows);
    return { x, fitted, lower, upper, beside: rival?.predict(rows) };
  };
  if (predictor.levels) return at(predictor.levels.map((_, k) => k));
  const observed = (): number[] => {
    const values = sorted(seen);
    return evenlySpaced(0, values.length - 1, GRID).map((k) => values[Math.round(k)]);
  };
  // A term such as 1/x may have no value between two that were observed.
  return ifPossible(() => at(evenlySpaced(...extent(seen), GRID))) ?? at(observed());
}

function curveLayers({ x, fitted, lower, upper, beside }: Curve, own: number, other: number): Panel["layers"] {
  return [
    lower && upper && band(x, lower, upper, { series: own }),
    line(x, fitted, { series: own }),
    beside && line(x, beside, { series: other, strokeDash: DASHED, strokeWidth: 1.5 }),
  ];
}

function levelLayers({ x, fitted, lower, upper, beside }: Curve): Panel["layers"] {
  const bars = (y: Values) => x.map((k) => ({ x: k - 0.32, x2: k + 0.32, y: y[k] }));
  const boxes = lower && upper && bars(lower).map((bar, k) => ({ ...bar, y2: upper[k] }));
  return [
    boxes && layer("rect", boxes, { series: 0, opacity: 0.16 }),
    beside && layer("rule", bars(beside), { series: 1, strokeDash: DASHED, strokeWidth: 1.5 }),
    layer("rule", bars(fitted), { series: 0, strokeWidth: 1.8 }),
  ];
}

function panelOf(predictor: Predictor, scene: Scene): Panel & { readonly hasBand: boolean } {
  const { fit, held } = scene;
  const { name, positions, levels } = predictor;
  const { y, responseName } = modelOf(fit);
  const adjusted = (): Float64Array =>
    fit.predict(rowsAlong(predictor, positions, held)).fitted.map((value, i) => value + fit.residuals[i]);
  const curve = curveAlong(predictor, positions, scene);
  const dots = points(levels ? Float64Array.from(positions, jitter) : positions, held.size > 1 ? adjusted() : y);
  return {
    x: { title: name, labels: levels },
    y: { title: responseName },
    layers: [dots, ...(levels ? levelLayers(curve) : curveLayers(curve, 0, 1))],
    hasBand: Boolean(curve.lower),
  };
}

/** One number and one factor of few levels, which fit in one panel with a colour for each level. */
function asGrouped(predictors: readonly Predictor[]): [Predictor, Predictor] | undefined {
  const number = predictors.find(({ levels }) => !levels);
  const factor = predictors.find(({ levels }) => levels && levels.length <= COLORS.length);
  return predictors.length === 2 && number && factor ? [number, factor] : undefined;
}

function groupedFigure([number, factor]: [Predictor, Predictor], scene: Scene): Omit<Figure, "title"> {
  const { y, responseName } = modelOf(scene.fit);
  const names = factor.levels ?? [];
  const layers = names.flatMap((_, k): (Layer | false | undefined)[] => {
    const [own, response] = [number.positions, y].map((all) =>
      Float64Array.from(all).filter((_, i) => factor.positions[i] === k),
    );
    const curve = curveAlong(number, own, { ...scene, held: new Map(scene.held).set(factor, k) });
    return [points(own, response, { series: k }), ...curveLayers(curve, k, k)];
  });
  const hasBand = layers.some((each) => each && each.mark.type === "area");
  return {
    notes: [hasBand && `${confidence(scene.level)} bands`, scene.rival && "Dashed: least squares"],
    series: { title: factor.name, names },
    panels: [{ x: { title: number.name }, y: { title: responseName }, layers }],
  };
}

function panelledFigure(predictors: Predictor[], scene: Scene, settings: PlotSettings): Omit<Figure, "title"> {
  const names = predictors.map(({ name }) => name);
  const { positions, note } = choose(names, settings, 6);
  const panels = positions.map((j) => panelOf(predictors[j], scene));
  return {
    notes: [
      predictors.length > 1 && "Partial residuals, with the other predictors at their median or commonest level",
      panels[0].hasBand && `Shaded: ${confidence(scene.level)} limits`,
      note,
    ],
    series: { names: scene.rival ? [captionOf(scene.fit).title, "Least squares"] : [""], dashed: 1 },
    panels,
  };
}

export const fitChart = ({ besideLeastSquares = false } = {}): Chart<Predicting> => ({
  applies(fit) {
    const model = modelOf(fit);
    const count = model.inputs.size;
    // Under a link, residuals cannot be moved to other values of the predictors.
    if ((fit.link ?? "identity") === "identity") return count > 0;
    return count === 1 || (count === 2 && Boolean(asGrouped(predictorsOf(model))));
  },
  draw(fit, settings) {
    const predictors = predictorsOf(modelOf(fit));
    const held = new Map(predictors.map((each) => [each, predictors.length > 1 ? each.typical() : 0]));
    const scene = { fit, held, level: settings.level, rival: besideLeastSquares ? leastSquaresBeside(fit) : undefined };
    const grouped = asGrouped(predictors);
    const figure = grouped ? groupedFigure(grouped, scene) : panelledFigure(predictors, scene, settings);
    const { title, formula } = captionOf(fit);
    return { ...figure, title, notes: [formula, ...(figure.notes ?? [])] };
  },
});
