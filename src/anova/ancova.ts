import { listNames, quote } from "../data/messages";
import { choice, number, readArgument, readOptions, record, type Schema, type Settings, text } from "../data/options";
import type { Data } from "../data/shapes";
import { MidrankError } from "../error";
import type { Model } from "../formula/model";
import { prepare } from "../formula/prepare";
import { dropTestParts } from "../linear/hypotheses/drop";
import { slopesSpannedBy } from "../linear/hypotheses/subspace";
import type { DropTest } from "../linear/hypotheses/types";
import { identity } from "../numeric/matrix";
import { buildTable } from "../results/table";
import { buildTest, describeTest } from "../results/test";
import { rankAnovaOptions } from "./anova";
import { effectsOf, productsOf } from "./effects";
import { type FullModel, fitFullModel, fitTestableModel, triangleOf, withSeparateSlopes } from "./full-model";
import { DesignPoint } from "./point";
import { tableParts } from "./table";
import type { RankAncova, RankAncovaOptions } from "./types";

export const rankAncovaOptions = () =>
  ({
    slopes: choice(["common", "separate"]).default("common"),
    at: record(number()),
    ...rankAnovaOptions(),
  }) satisfies Schema<RankAncovaOptions>;

const KIND = "rankAncova";
const NO_SEPARATE_SLOPES =
  "The cells cannot each have their own slopes: some have too few rows or a constant covariate, or nothing is left to test against.";

function checkTerms({ terms, variables }: Model, point: DesignPoint): void {
  const refuse = (message: string): never => {
    throw new MidrankError("invalid-formula", message);
  };
  const mixed = terms.find((term) => term.hasFactor && term.variables.some((index) => !variables[index].factor));
  if (mixed)
    refuse(
      `The term ${quote(mixed.label)} mixes factors and covariates. Write them with "+", and ask for slopes: "separate".`,
    );
  if (!terms.some(({ hasFactor }) => hasFactor))
    refuse(`${KIND} needs a factor. Write factor(group) if the groups are numbers.`);
  if (terms.every(({ hasFactor }) => hasFactor))
    refuse(`${KIND} needs a numeric covariate. For factors alone use rankAnova.`);
  if (point.held.size === 0) return;
  const held = listNames([...point.held.keys()].map(({ label }) => label));
  throw new MidrankError(
    "invalid-option",
    `Option "at" of ${KIND} takes covariates, not the factor ${held}. pairwiseComparisons takes both.`,
  );
}

const columnsWhere = ({ terms }: Model, hasFactor: boolean): number[] =>
  terms.flatMap((term) => (term.hasFactor === hasFactor ? term.columns : []));

/** The model with separate slopes, and its columns that are not aliased, if every cell can have its own. */
function separateDesign(model: Model): { model: Model; kept: readonly number[] } | undefined {
  const rankOf = (columns: readonly number[]): number =>
    triangleOf({ n: model.n, columns: columns.map((j) => model.columns[j]) }).kept.length;
  const [factors, covariates] = [columnsWhere(model, true), columnsWhere(model, false)];
  const expected = rankOf([...factors, ...covariates]) + rankOf(factors) * covariates.length;
  if (model.n < expected + 2) return undefined;
  const separate = withSeparateSlopes(model);
  const { kept } = triangleOf(separate);
  return kept.length === expected ? { model: separate, kept } : undefined;
}

/** The drop test of all the fit's columns but those that `stays`. */
function dropAllBut({ estimate, kept }: FullModel, stays: (column: number) => boolean, description: string): DropTest {
  const free = identity(kept.length + 1).filter((_, j) => j === 0 || stays(kept[j - 1]));
  const basis = slopesSpannedBy(estimate, free);
  if (basis.length < estimate.slopes) return buildTest(...dropTestParts(estimate, { basis, description }));
  throw new MidrankError(
    "singular",
    `The covariates are constant within the cells, so ${KIND} cannot tell their effects apart. Use rankAnova.`,
  );
}

/** Both models. Adaptive scores are chosen on the table's own, and serve the other too. */
function fitModels(
  model: Model,
  settings: Settings<typeof rankAncovaOptions>,
): { common: FullModel; separate?: FullModel } {
  const design = separateDesign(model);
  if (settings.slopes === "separate") {
    if (!design) throw new MidrankError("too-few-observations", `${NO_SEPARATE_SLOPES} Use slopes: "common".`);
    const separate = fitTestableModel(KIND, design.model, settings);
    return {
      separate,
      common: fitTestableModel(KIND, model, { ...settings, scores: separate.estimate.problem.scores }),
    };
  }
  const common = fitTestableModel(KIND, model, settings);
  const separate =
    design && fitFullModel(design.model, design.kept, { ...settings, scores: common.estimate.problem.scores });
  return { common, separate: separate && separate.estimate.tau > 0 ? separate : undefined };
}

/**
 * Rank-based analysis of covariance: the factors' tests adjusted for numeric covariates, with tests
 * that the covariates matter and that the cells share their slopes (Kloke and McKean 2015, section 5.4).
 *
 * @example
 * ```ts
 * const data = {
 *   arm: ["a", "a", "a", "a", "a", "a", "b", "b", "b", "b", "b", "b"],
 *   before: [3, 5, 6, 8, 9, 12, 2, 4, 7, 8, 10, 11],
 *   after: [4.1, 5.3, 7.2, 8.7, 9.4, 13.9, 5.5, 7.4, 9.1, 31, 13.6, 14.2],
 * };
 * const table = rankAncova("after ~ arm + before", data);
 * console.log(table.summary(), table.homogeneity?.pValue);
 * ```
 */
export function rankAncova(formula: string, data: Data, options?: RankAncovaOptions): RankAncova {
  const settings = readOptions(KIND, options, rankAncovaOptions);
  const model = prepare({ formula: readArgument(KIND, "formula", formula, text()), data }, settings, {
    intercept: "required",
  });
  const point = new DesignPoint(model, settings.at);
  checkTerms(model, point);
  const { common, separate } = fitModels(model, settings);

  const factorColumns = columnsWhere(model, true);
  const covariates = dropAllBut(common, (column) => factorColumns.includes(column), "all covariates");
  const homogeneity = separate ? dropAllBut(separate, (column) => column < model.columns.length, "equal slopes") : null;
  const effects = effectsOf(model, point);
  const full = (settings.slopes === "separate" && separate) || common;
  const tested = [
    ...effects.factors,
    ...effects.covariates,
    ...(full === common ? [] : productsOf(effects.factors, effects.covariates)),
  ];
  const lines = [
    `Covariates: ${describeTest(covariates)}`,
    homogeneity !== null && `Equal slopes: ${describeTest(homogeneity)}`,
  ];
  const { fields, warnings, setup } = tableParts(full, tested, settings, lines);
  if (!homogeneity) warnings.push(`${NO_SEPARATE_SLOPES} So their homogeneity is not tested.`);
  else if (full === common && homogeneity.pValue < 0.05) {
    warnings.push(
      'The slopes differ between the cells, so the adjusted tests may mislead. Consider slopes: "separate".',
    );
  }
  return buildTable<RankAncova>(
    { kind: KIND, ...fields, covariates, homogeneity, separateFit: separate?.fit ?? null, warnings },
    { title: "Rank-based analysis of covariance", ...setup },
  );
}
