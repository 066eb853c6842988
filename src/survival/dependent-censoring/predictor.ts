// All that prediction needs of a fit, as plain data that can be saved.
import { readRecipe } from "../../formula/recipe";
import type { FactoredCovariance } from "../../results/covariance";
import { readColumns, readSource, sourceOf } from "../../results/saving/columns";
import type { Reader } from "../../results/saving/reader";
import type { Restorer } from "../../results/saving/restore";
import type { Estimate } from "./estimate";
import { type FirstStage, type Margin, type Predictor, predictDependentCensoring } from "./predict";
import type { DependentCensoringSettings, Prepared } from "./prepare";

export function predictorOf(
  { model, firstStageRecipe }: Prepared,
  settings: DependentCensoringSettings,
  estimate: Estimate,
  joint: FactoredCovariance,
): Predictor {
  const [event, censoring] = [estimate.event, estimate.censoring].map(({ coefficients, sigma }) => ({
    coefficients,
    sigma,
  }));
  const coefficients = estimate.firstStageCoefficients;
  return {
    ...{ recipe: model.recipe, event, censoring, joint },
    firstStage: firstStageRecipe && coefficients && { ...firstStageRecipe, coefficients },
    control: sourceOf(settings.control),
    correlation: estimate.best.correlation,
    isLog: settings.transform === "log",
  };
}

function readFirstStage(saved: Reader, columns: number): FirstStage {
  const [coding, intercept] = [saved.field("coding"), saved.field("intercept").boolean()];
  const exogenous = saved
    .field("exogenous")
    .items()
    .map((item) => item.integer(0, columns - 1));
  const coefficients = saved.field("coefficients").finites();
  return {
    ...{ exogenous, intercept, coefficients },
    coding: {
      name: coding.field("name").text(),
      model: coding.field("model").choice(["linear", "logit", "probit"]),
      levels: coding.optional("levels")?.texts(),
    },
    instruments: readColumns(saved.field("instruments"), coefficients.length - exogenous.length - Number(intercept)),
  };
}

export const restoreDependentCensoring: Restorer = (fit, saved) => {
  const [recipe, first] = [readRecipe(saved.field("recipe").value), saved.optional("firstStage")];
  const [firstStage, control] = [
    first && readFirstStage(first, recipe.names.length),
    readSource(saved.optional("control")),
  ];
  const width = recipe.names.length + Number(recipe.intercept) + Number(Boolean(firstStage ?? control));
  const [event, censoring] = ["event", "censoring"].map(
    (name): Margin => ({
      coefficients: saved.field(name).field("coefficients").finites(width),
      sigma: saved.field(name).field("sigma").finite(0),
    }),
  );
  const [transform, inner] = ["transform", "inner"].map((name) => saved.field("joint").field(name));
  const [size, rank] = [fit.terms.length + (firstStage?.coefficients.length ?? 0), inner.items().length];
  const predictor = {
    ...{ recipe, firstStage, control, event, censoring },
    joint: { transform: transform.matrix(size, rank), inner: inner.matrix(rank, rank) },
    correlation: saved.field("correlation").number("a correlation", (value) => Math.abs(value) < 1),
    isLog: saved.field("isLog").boolean(),
  };
  return (data, options) => predictDependentCensoring(predictor, data, options);
};
