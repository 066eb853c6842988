import { describeValue } from "../data/messages";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import { INTERCEPT, type Model } from "../formula/model";
import { BLUEPRINT, type Blueprint, type PredictorSetup } from "./blueprint";
import { type EstimatesFields, type EstimatesSetup, estimateFields, renderCoefficients } from "./estimates";
import { once, type Provision, provide, type Slot } from "./internals";
import { predictLinear } from "./predict";
import { joinText, renderDetails, renderHeading, renderRowCount, renderWarnings, type Text } from "./printing/summary";
import { assemble, renderConvergence } from "./result";
import { savedFields } from "./saving/format";
import type { Estimates, Fit, NewData, PredictOptions } from "./types";

/** The data that a fit was made from, under the user's names. A restored fit has none. */
export const MODEL: Slot<Model> = { name: "model" };

export const RESTORED: Slot<boolean> = { name: "restored" };

type Progress = "dropped" | "converged" | "iterations" | "warnings";

/** Left out, no row was dropped, and the fit is a closed form without warnings. `predict` comes from `predictor`. */
export type FitFields<Built extends Fit> = EstimatesFields<Built, Progress | "predict"> &
  Partial<Pick<Built, Progress | (keyof Built & "predict")>>;

export interface FitSetup<Built> extends EstimatesSetup<Built> {
  /** The prepared model. It gives the formula, the terms that hypotheses name, and the data of plots. */
  readonly model?: Model;
  /**
   * Gives the fit `predict`, on the design of `model`, whose columns are matched to the fit's terms by name. A fit's
   * own `predict` takes its place, and needs `ownPredictor` to outlive saving.
   */
  readonly predictor?: PredictorSetup;
  readonly ownPredictor?: Blueprint["ownPredictor"];
}

function drawBlueprint<Built>(fields: EstimatesFields<Estimates>, setup: FitSetup<Built>): Blueprint {
  const { title, model, scales, ownPredictor } = setup;
  const { terms, covariance } = fields;
  const shift = Number(terms[0] === INTERCEPT);
  const positions = model?.names.map((name, j) => (terms[j + shift] === name ? j + shift : terms.indexOf(name))) ?? [];
  const groups = (model?.terms ?? [])
    .map(({ label, columns }) => ({ term: label, positions: columns.map((j) => positions[j]).filter((j) => j >= 0) }))
    .filter((group) => group.positions.length > 0);
  const predictor = model && setup.predictor && { recipe: model.recipe, positions, ...setup.predictor };
  return { title, formula: setup.formula ?? model?.formula, groups, scales, covariance, predictor, ownPredictor };
}

/** The part of `buildFit` that `restoreFit` shares. */
export function assembleFit<Built extends Fit>(
  fields: FitFields<Fit> & { readonly predict?: unknown },
  blueprint: Blueprint,
  details: (fit: Built) => Text,
  attach: readonly Provision[] = [],
): Built {
  const { dropped = [], converged = true, iterations = 0, warnings = [] } = fields;
  const text = once(() => details(fit));
  const summary = (): string =>
    joinText([
      renderConvergence(converged),
      [...renderHeading(blueprint.title, blueprint.formula), renderRowCount(fit.n, fit.dropped)],
      renderCoefficients(fit),
      ...text(),
      renderWarnings(fit.warnings),
    ]);
  const predict = (data: NewData, options?: PredictOptions) => predictLinear(fit, data, options);
  const fit: Built = assemble(
    {
      summary,
      ...estimateFields(fields, blueprint.scales),
      dropped,
      converged,
      iterations,
      warnings,
      predict: fields.predict ?? (blueprint.predictor && predict),
    },
    [...attach, provide(BLUEPRINT, () => blueprint)],
    () => savedFields(blueprint, text),
  );
  return fit;
}

/** A fit, with its table, summary, prediction and saved form. */
export function buildFit<Built extends Fit>(fields: FitFields<Built>, setup: FitSetup<Built>): Built {
  const { model, summary, attach = [] } = setup;
  return assembleFit(
    fields as FitFields<Fit>,
    drawBlueprint(fields, setup),
    (fit: Built) => renderDetails(summary?.(fit) ?? {}),
    model ? [...attach, provide(MODEL, () => model)] : attach,
  );
}

/** Refuses an argument that is not a fit, or other estimates with a covariance. */
export function requireEstimates(caller: string, fit: unknown): asserts fit is Estimates {
  const isObject = isRecord(fit);
  if (isObject && typeof fit.table === "function" && Array.isArray(fit.terms) && typeof fit.df === "number") return;
  const given = isObject && typeof fit.kind === "string" ? `the result of ${fit.kind}` : describeValue(fit);
  const message =
    isObject && "formatVersion" in fit
      ? `${caller} needs a fit, not its JSON. Pass that to restoreFit first.`
      : `${caller} needs a fit with coefficients and their covariance, not ${given}.`;
  throw new MidrankError("invalid-argument", message);
}
