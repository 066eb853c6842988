import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { readRecipe } from "../../formula/recipe";
import type { Blueprint, ErrorLaw, Predictor } from "../blueprint";
import { type Covariance, standardErrorsOf } from "../covariance";
import { scaleNames } from "../estimates";
import { assembleFit, RESTORED } from "../fit";
import { provide } from "../internals";
import { linkNames } from "../links";
import { predictLinear } from "../predict";
import type { Fit, NewData, Prediction } from "../types";
import { FORMAT_VERSION } from "./format";
import { Reader } from "./reader";

export type Predict = (data: NewData, options?: object) => Prediction;

/** Rebuilds the `predict` of one kind of fit from its saved `ownPredictor`. */
export type Restorer = (fit: Fit, saved: Reader) => Predict;

function parse(saved: unknown): Reader {
  const refusal = (message: string, cause?: unknown): MidrankError =>
    new MidrankError("invalid-saved-result", message, cause ? { cause } : undefined);
  let value = saved;
  try {
    if (typeof saved === "string") value = JSON.parse(saved);
  } catch (cause) {
    throw refusal("The text given to restoreFit is not JSON. Pass the whole of JSON.stringify(fit).", cause);
  }
  if (isRecord(value) && typeof value.toJSON === "function") value = value.toJSON();
  if (!isRecord(value) || !("formatVersion" in value)) {
    throw refusal(
      "This is not a saved midrank fit: it has no formatVersion. Pass JSON.stringify(fit), or that parsed.",
    );
  }
  const root = new Reader(value);
  const version = root.field("formatVersion").integer(1);
  if (version > FORMAT_VERSION) {
    throw refusal(
      `The fit was saved in format ${version}; this release reads up to ${FORMAT_VERSION}. Update midrank.`,
    );
  }
  return root;
}

function readCovariance(root: Reader, size: number): Covariance {
  const factors = root.field("saved").optional("factors");
  const inner = factors?.field("inner") ?? root.field("covariance");
  const rank = factors ? inner.items().length : size;
  const matrix = inner.matrix(rank, rank);
  const covariance = factors ? { transform: factors.field("transform").matrix(size, rank), inner: matrix } : matrix;
  return standardErrorsOf(covariance).some(Number.isNaN) ? inner.refuse("a covariance matrix") : covariance;
}

function readErrors(errors: Reader): ErrorLaw {
  const residuals = errors.optional("residuals");
  if (!residuals) return { scale: errors.field("scale").finite(0) };
  const values = residuals.finites();
  if (values.length === 0) residuals.refuse("at least one number");
  return { residuals: values, factor: errors.field("factor").finite(0) };
}

function readPredictor(predictor: Reader, size: number): Predictor {
  const recipe = readRecipe(predictor.field("recipe").value);
  const positions = predictor.field("positions").items(recipe.names.length);
  const errors = predictor.optional("errors");
  return {
    link: predictor.optional("link")?.choice(linkNames()),
    errors: errors && readErrors(errors),
    constant: predictor.optional("constant")?.finite(),
    fittedOnly: predictor.optional("fittedOnly")?.boolean(),
    recipe,
    positions: positions.map((position) => position.integer(-1, size - 1)),
  };
}

function readBlueprint(root: Reader, size: number): Blueprint {
  const saved = root.field("saved");
  const predictor = saved.optional("predictor");
  const readGroup = (group: Reader) => {
    const positions = group.field("positions").items();
    return { term: group.field("term").text(), positions: positions.map((item) => item.integer(0, size - 1)) };
  };
  const scales = saved.optional("scales")?.items(size);
  return {
    title: saved.field("title").text(),
    formula: saved.optional("formula")?.text(),
    groups: saved.field("groups").items().map(readGroup),
    scales: scales?.map((scale) => scale.choice(scaleNames())),
    covariance: readCovariance(root, size),
    predictor: predictor && readPredictor(predictor, size),
  };
}

export function readFit(
  saved: unknown,
  restorerOf: (kind: string) => Restorer | undefined,
): Fit & { predict: Predict } {
  const root = parse(saved);
  const terms = root.field("terms").texts();
  const blueprint = readBlueprint(root, terms.length);
  const coefficients = root.field("coefficients").items(terms.length);
  const dropped = root.field("dropped").items();
  const paragraphs = root.field("saved").field("details").items();
  const details = paragraphs.map((paragraph) => paragraph.texts());
  const [kind, own] = [root.field("kind").text(), root.field("saved").optional("ownPredictor")];
  const fields = {
    kind,
    terms,
    coefficients: coefficients.map((coefficient) => coefficient.finite()),
    covariance: blueprint.covariance,
    df: root.field("df").number("a positive number", (df) => df > 0),
    n: root.field("n").integer(1),
    dropped: dropped.map((row) => row.integer(0)),
    converged: root.field("converged").boolean(),
    iterations: root.field("iterations").integer(0),
    warnings: root.field("warnings").texts(),
    predict: (data: NewData, options?: object) => predict(data, options),
  };
  const fit: Fit & { predict: Predict } = assembleFit(
    fields,
    { ...blueprint, ownPredictor: () => own?.value },
    () => details,
    [provide(RESTORED, () => true)],
  );
  const predict: Predict =
    (own && restorerOf(kind)?.(fit, own)) ?? ((data, options) => predictLinear(fit, data, options));
  return fit;
}
