import { gatherAgain } from "../data/gather";
import { MidrankError } from "../error";
import { termNames } from "../formula/columns";
import { recipePart } from "../formula/design";
import type { Design, Model } from "../formula/model";
import type { RankEstimate } from "../linear/rank-regression/estimate";
import { type RankFitSettings, rankFitParts } from "../linear/rank-regression/report";
import type { RankRegressionFit } from "../linear/rank-regression/types";
import { orthonormalize, type Triangle } from "../numeric/orthonormal";
import { buildFit } from "../results/fit";
import { withArena } from "../wasm/arena";

/** A model's one fit, from which all of a table's numbers come. */
export interface FullModel {
  readonly model: Model;
  readonly fit: RankRegressionFit;
  readonly estimate: RankEstimate;
  /** The model's columns that the fit has. */
  readonly kept: readonly number[];
}

export const triangleOf = ({ columns, n }: Pick<Model, "columns" | "n">): Triangle =>
  withArena((arena) => orthonormalize(arena, arena.matrixFrom(columns), n, { center: true }));

/** Fits the columns `kept`. */
export function fitFullModel(model: Model, kept: readonly number[], settings: RankFitSettings): FullModel {
  const pruned = { ...model, columns: kept.map((j) => model.columns[j]), names: kept.map((j) => model.names[j]) };
  const { fields, setup, estimate } = rankFitParts(pruned, settings);
  // Prediction builds all the model's columns, and finds those of the fit by name.
  return { model, fit: buildFit(fields, { ...setup, model }), estimate, kept };
}

/** Fits all that is not aliased, and refuses a model that leaves nothing to test against. */
export function fitTestableModel(caller: string, model: Model, settings: RankFitSettings): FullModel {
  const { kept } = triangleOf(model);
  if (model.n < kept.length + 2) {
    const numeric = caller === "rankAnova" ? ", or use rankAncova if a variable is a number" : "";
    const message = `The model has a parameter for each of its ${model.n} rows, so nothing is left to test against. Leave out interactions, as in "y ~ a + b"${numeric}.`;
    throw new MidrankError("too-few-observations", message);
  }
  const full = fitFullModel(model, kept, settings);
  if (full.estimate.tau > 0) return full;
  throw new MidrankError(
    "degenerate",
    `Nearly all residuals are tied, so tau is 0 and ${caller} has no scale to test against. Use kruskalWallisTest.`,
  );
}

/** The model with each factor term times each covariate added. */
export function withSeparateSlopes(model: Model): Model {
  const { recipe, terms, variables } = model;
  const [factors, covariates] = [true, false].map((hasFactor) =>
    recipe.terms.filter((_, t) => terms[t].hasFactor === hasFactor),
  );
  const products = covariates.flatMap((covariate) =>
    factors.map((factor) => ({
      variables: [...factor.variables, ...covariate.variables],
      contrasts: [...factor.contrasts, ...covariate.contrasts],
    })),
  );
  const names = [...recipe.names, ...products.flatMap((term) => termNames(term, variables))];
  const design: Design = gatherAgain(model, {
    design: recipePart({ ...recipe, terms: [...recipe.terms, ...products], names }),
  }).design;
  const added = design.terms.slice(terms.length).map(({ label }) => label);
  return { ...model, ...design, formula: [model.formula, ...added].join(" + ") };
}
