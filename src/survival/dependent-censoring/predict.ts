import { levelOptions } from "../../data/common-options";
import { choice, column, readOptions, refuseUnused, type Schema, type Settings } from "../../data/options";
import { numbersOf } from "../../data/parts";
import { MidrankError } from "../../error";
import { designFor, recipePart } from "../../formula/design";
import type { Design } from "../../formula/model";
import type { Recipe } from "../../formula/recipe";
import { bivariateNormalUpper } from "../../numeric/distributions/bivariate-normal";
import { normalUpper } from "../../numeric/distributions/normal";
import { makeVector } from "../../numeric/matrix";
import type { FactoredCovariance } from "../../results/covariance";
import { buildPrediction, predictionErrors } from "../../results/predict";
import type { ColumnSource } from "../../results/saving/columns";
import type { Prediction } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { predictionTime, predictionTimes } from "../prediction";
import { encode } from "./confounded";
import { controlsAt } from "./first-stage";
import type { Outcome } from "./likelihood";
import { type FirstStageRecipe, instrumentRows } from "./prepare";
import { withIntercept } from "./problem";
import type { DependentCensoringPredictOptions } from "./types";

const predictOptions = () =>
  ({
    type: choice(["linear", "survival"]).default("linear"),
    outcome: choice(["event", "censoring", "follow-up"]).default("event"),
    time: predictionTime(),
    interval: choice(["none", "confidence"]).default("none"),
    ...levelOptions(),
    missing: choice(["error", "drop"]).default("error"),
    instruments: instrumentRows(),
    control: column(),
  }) satisfies Schema<DependentCensoringPredictOptions>;

type PredictSettings = Settings<typeof predictOptions>;

export type Margin = Pick<Outcome, "coefficients" | "sigma">;

export interface FirstStage extends FirstStageRecipe {
  readonly coefficients: readonly number[];
}

export interface Predictor {
  readonly recipe: Recipe;
  readonly firstStage?: FirstStage;
  readonly control: ColumnSource;
  readonly event: Margin;
  readonly censoring: Margin;
  readonly correlation: number;
  readonly isLog: boolean;
  /** Of the coefficients, followed by those of the first stage. */
  readonly joint: FactoredCovariance;
}

type Columns = readonly ArrayLike<number>[];

interface NewRows {
  readonly n: number;
  readonly kept: Int32Array;
  readonly dropped: readonly number[];
  /** The design, with the intercept and the control function. */
  readonly columns: Columns;
  /** The control function's derivatives in the first stage's coefficients. */
  readonly controlSlopes: readonly Float64Array[];
  readonly times?: Float64Array;
}

function combine(columns: Columns, coefficients: readonly number[]): Float64Array {
  const values = new Float64Array(columns[0].length);
  for (const [j, column] of columns.entries())
    for (let i = 0; i < values.length; i++) values[i] += coefficients[j] * column[i];
  return values;
}

function rebuildControl(
  { coding, exogenous, intercept, coefficients }: FirstStage,
  design: Design & { n: number; kept: Int32Array },
  instruments: Design,
): { control: Float64Array; controlSlopes: Float64Array[] } {
  const columns = withIntercept({
    n: design.n,
    intercept,
    columns: [...exogenous.map((j) => design.columns[j]), ...instruments.columns],
  });
  const confounded = design.inputs.get(coding.name);
  if (!confounded)
    throw new MidrankError("invalid-saved-result", "The saved first stage is damaged. Save the fit again.");
  const z = encode(coding, confounded, design.kept);
  return withArena((arena) => {
    const controls = controlsAt(arena, coding.model, arena.f64From(z), arena.f64From(combine(columns, coefficients)));
    const slopes = controls.slopes.read();
    return {
      control: controls.values.read(),
      controlSlopes: columns.map((column) => slopes.map((slope, i) => slope * column[i])),
    };
  });
}

function checkOptions({ firstStage, control }: Predictor, asked: PredictSettings): void {
  if (asked.type === "linear") refuseUnused("predict", asked, ["time"], 'with type: "survival"');
  if (asked.type === "linear" && asked.outcome === "follow-up") {
    throw new MidrankError("invalid-option", 'The follow-up time has no linear predictor. Ask for type: "survival".');
  }
  const asArrays = {
    instruments: firstStage?.instruments.prefix !== undefined,
    control: control === true,
  };
  for (const name of ["instruments", "control"] as const) {
    if (!asArrays[name]) refuseUnused("predict", asked, [name], `if the fit's "${name}" was an array`);
    else if (asked[name] === undefined) {
      throw new MidrankError(
        "invalid-option",
        `The fit's "${name}" was an array, so predict needs option "${name}" for the new rows.`,
      );
    }
  }
}

function readNewRows(
  { recipe, firstStage, control: source, isLog }: Predictor,
  data: unknown,
  asked: PredictSettings,
): NewRows {
  const design = designFor(recipe, data, asked, {
    instruments: firstStage && recipePart(firstStage.instruments, asked.instruments),
    control: numbersOf(source === true ? asked.control : source),
    time: asked.type === "survival" ? predictionTimes(asked.time) : undefined,
  });
  const { instruments, time } = design.extras;
  const { control, controlSlopes } =
    firstStage && instruments
      ? rebuildControl(firstStage, design, instruments)
      : { control: design.extras.control, controlSlopes: [] };
  const times = isLog ? time?.map((value) => Math.log(Math.max(0, value))) : time;
  return { ...design, columns: [...withIntercept(design), ...(control ? [control] : [])], controlSlopes, times };
}

function meanLogTimes(
  { event, censoring, joint }: Predictor,
  { n, columns, controlSlopes }: NewRows,
  isEvent: boolean,
): { fitted: Float64Array; standardErrors: Float64Array } {
  const { coefficients } = isEvent ? event : censoring;
  const p = columns.length;
  const gradient = {
    n,
    columns: [...columns, ...controlSlopes.map((slopes) => slopes.map((slope) => slope * coefficients[p - 1]))],
    positions: [
      ...makeVector(p, (j) => (isEvent ? j : p + j)),
      ...controlSlopes.map((_, j) => joint.transform.length - controlSlopes.length + j),
    ],
  };
  return { fitted: combine(columns, coefficients), standardErrors: predictionErrors(gradient, joint) };
}

function survival(
  { event, censoring, correlation }: Predictor,
  columns: Columns,
  times: Float64Array,
  outcome: PredictSettings["outcome"],
): Float64Array {
  const standardized = ({ coefficients, sigma }: Margin): Float64Array =>
    combine(columns, coefficients).map((mean, i) => (times[i] - mean) / sigma);
  if (outcome !== "follow-up")
    return standardized(outcome === "event" ? event : censoring).map((value) => normalUpper(value));
  const [bothLater, b] = [bivariateNormalUpper(correlation), standardized(censoring)];
  return standardized(event).map((a, i) => bothLater(a, b[i]));
}

export function predictDependentCensoring(
  predictor: Predictor,
  data: unknown,
  options?: DependentCensoringPredictOptions,
): Prediction {
  const asked = readOptions("predict", options, predictOptions);
  checkOptions(predictor, asked);
  const rows = readNewRows(predictor, data, asked);
  const { kept, dropped, columns, times } = rows;
  const values = times
    ? { fitted: survival(predictor, columns, times, asked.outcome) }
    : meanLogTimes(predictor, rows, asked.outcome === "event");
  return buildPrediction({ ...values, kept, dropped }, { ...asked, type: "linear" }, { df: Infinity });
}
