// The checks and the data that every model with a family, a link and clusters shares.
import { type ClusterOptions, clusterOptions, type DataOptions, dataOptions } from "../data/common-options";
import type { Groups } from "../data/factor";
import type { Parts, ReadingRules } from "../data/gather";
import { quote } from "../data/messages";
import { choice, column, type Schema, type Settings } from "../data/options";
import { groupsOf, numbersOf } from "../data/parts";
import type { ColumnOption } from "../data/shapes";
import { MidrankError } from "../error";
import { coefficientNames, type Model, type ResponseKind, requireTerms } from "../formula/model";
import { type Needs, prepare, type Source } from "../formula/prepare";
import type { Columns } from "../numeric/design-basis";
import { type LinkName, linkNames } from "../results/links";
import { FAMILIES, type FamilyName, familyNames } from "./families";
import { type Arrangement, arrange } from "./layout";
import type { MeanModel } from "./means";

/** The distribution of the response, and how its mean depends on the predictors. */
export interface FamilyOptions {
  /** Default `"gaussian"`. */
  readonly family?: FamilyName;
  /** Default by family: identity, logit (binomial), log (Poisson), inverse (gamma), inverse-square (inverse Gaussian). */
  readonly link?: LinkName;
}

export const familyOptions = () =>
  ({ family: choice(familyNames()).default("gaussian"), link: choice(linkNames()) }) satisfies Schema<FamilyOptions>;

/** The family, the link, and the columns that say how rows belong together. */
export interface MeanModelOptions extends FamilyOptions, ClusterOptions, DataOptions {
  /** A numeric column that orders the rows of a cluster. Default: their order in the data. */
  readonly time?: ColumnOption;
  /** Inverse variances; for a binomial proportion, the trials. Rows of weight 0 are left out. */
  readonly caseWeights?: ColumnOption;
}

export const meanModelOptions = () =>
  ({
    ...familyOptions(),
    ...clusterOptions(),
    time: column(),
    caseWeights: column(),
    ...dataOptions(),
  }) satisfies Schema<MeanModelOptions>;

export interface PreparedMeans extends Arrangement {
  readonly model: Model;
  readonly terms: string[];
  readonly design: Columns;
  readonly response: MeanModel;
  readonly trials?: Float64Array;
  readonly groups?: Groups;
}

type Read = Pick<PreparedMeans, "model" | "trials" | "groups"> & { weights: Float64Array; time?: Float64Array };

/** Turns the user's input into a model: `prepare`, unless the predictor is nonlinear. */
export type ModelReader = <Kind extends ResponseKind, Extras extends Parts>(
  source: Source,
  rules: ReadingRules,
  needs: Needs<Kind, Extras>,
) => Model<Kind, Extras>;

/** `present` is missing in the rows to leave out. */
function read(
  source: Source,
  settings: Settings<typeof meanModelOptions>,
  reader: ModelReader,
  present?: Float64Array,
): Read {
  const extras = {
    cluster: groupsOf(settings.cluster),
    time: numbersOf(settings.time),
    caseWeights: numbersOf(settings.caseWeights, { min: 0 }),
    present: numbersOf(present),
  };
  const response = settings.family === "binomial" ? "binomial" : "numeric";
  const model = reader(source, present ? { ...settings, missing: "drop" } : settings, {
    response,
    offset: true,
    extras,
  });
  const { cluster, time, caseWeights } = model.extras;
  const trials = "trials" in model ? model.trials : undefined;
  const weights = trials && caseWeights ? trials.map((count, i) => count * caseWeights[i]) : (trials ?? caseWeights);
  return { model, trials, groups: cluster, time, weights: weights ?? new Float64Array(model.n).fill(1) };
}

function readWeighted(source: Source, settings: Settings<typeof meanModelOptions>, reader: ModelReader): Read {
  const all = read(source, settings, reader);
  if (!all.weights.includes(0)) return all;
  if (all.weights.every((weight) => weight === 0)) {
    throw new MidrankError("too-few-observations", "Every row has a weight of 0 or no trials, so none is left to fit.");
  }
  const present = new Float64Array(all.model.total);
  for (const [i, row] of all.model.kept.entries()) if (all.weights[i] === 0) present[row] = Number.NaN;
  return read(source, settings, reader, present);
}

/** Reads the data, leaves out rows of weight 0, checks the response against its family, and sorts the rows. */
export function prepareMeans(
  source: Source,
  settings: Settings<typeof meanModelOptions>,
  reader: ModelReader = prepare,
): PreparedMeans {
  const { model, trials, groups, time, weights } = readWeighted(source, settings, reader);
  const { n, columns, names, intercept, y, offset } = model;
  const { family, link = FAMILIES[family].defaultLink } = settings;
  const { accepts, range } = FAMILIES[family];
  const outside = y.findIndex((value) => !accepts(value));
  if (outside >= 0) {
    throw new MidrankError(
      "invalid-data",
      `The response ${quote(model.responseName)} is ${y[outside]} in row ${model.kept[outside]}, but for the ${family} family it must be ${range}.`,
    );
  }
  const terms = coefficientNames(model);
  requireTerms(model);
  if (n < terms.length) {
    throw new MidrankError(
      "too-few-observations",
      `There are ${n} rows for ${terms.length} coefficients. Use fewer terms.`,
    );
  }
  const [design, response] = [
    { n, columns, names, intercept },
    { family, link, y, weights, offset },
  ];
  return { model, terms, design, response, trials, groups, ...arrange(n, groups, time) };
}
