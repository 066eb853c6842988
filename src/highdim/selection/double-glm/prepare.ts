// From the user's call to a checked problem on numbers.
import { FAMILIES } from "../../../clustered/families";
import { fisherScoring } from "../../../clustered/glm/scoring";
import { Means } from "../../../clustered/means";
import { iterationOptions } from "../../../data/common-options";
import type { Part } from "../../../data/gather";
import { quote } from "../../../data/messages";
import { requireLength } from "../../../data/option-lengths";
import { choice, numbers, type Schema, type Settings, text } from "../../../data/options";
import { MidrankError } from "../../../error";
import { designOf } from "../../../formula/design";
import type { Design, Model } from "../../../formula/model";
import { prepare, type Source } from "../../../formula/prepare";
import { designBasis } from "../../../numeric/design-basis";
import { matrixVector } from "../../../numeric/matrix";
import { orthonormalize, requireFullRank, type Triangle } from "../../../numeric/orthonormal";
import { linkNames } from "../../../results/links";
import { withArena } from "../../../wasm/arena";
import { penaltySpec } from "../../cross-validation";
import { sharesOf } from "../loss";
import {
  factorsSpec,
  lossSpec,
  readFactors,
  requireVariation,
  rowWeights,
  selectionOptions,
  weightParts,
  weightsSpec,
} from "../options";
import { constantWarnings } from "../reporting";
import type { DoubleProblem } from "./model";
import type { RankDoubleGlmOptions } from "./types";

export const rankDoubleGlmOptions = () =>
  ({
    dispersionModel: text('a one-sided formula, such as "~ a + b"'),
    family: choice(["gaussian", "poisson", "gamma", "inverse-gaussian"]).default("gaussian"),
    link: choice(linkNames()),
    loss: lossSpec(),
    weights: weightsSpec().default("cutoff"),
    lambda: penaltySpec(),
    dispersionLambda: penaltySpec(),
    dispersionPenaltyFactors: factorsSpec(),
    criterion: choice(["bic", "aic", "gcv"]).default("bic"),
    start: numbers(),
    ...selectionOptions(),
    ...iterationOptions(1e-9, 200),
  }) satisfies Schema<RankDoubleGlmOptions>;

export type DoubleSettings = Settings<typeof rankDoubleGlmOptions>;

export interface PreparedDouble {
  readonly model: Model;
  readonly dispersion: Design;
  readonly problem: DoubleProblem;
  readonly weights: Float64Array;
  readonly warnings: readonly string[];
}

/** The same part, without claiming its columns: the "." of the mean still includes them. */
const sharingColumns =
  (part: Part<Design>): Part<Design> =>
  (reader, option) => {
    const claimed = new Set(reader.inputs.keys());
    const finish = part(reader, option);
    for (const name of reader.inputs.keys()) if (!claimed.has(name)) reader.inputs.delete(name);
    return finish;
  };

function readModel(
  source: Source,
  settings: DoubleSettings,
): { model: Model<"numeric", ReturnType<typeof weightParts>>; dispersion: Design } {
  const z = source.formula === undefined ? source.arrays.z : undefined;
  if (z !== undefined && settings.dispersionModel !== undefined) {
    throw new MidrankError(
      "invalid-option",
      'Give the predictors of the dispersion as z or in "dispersionModel", not both.',
    );
  }
  const design = designOf(z ?? settings.dispersionModel, { prefix: "z", intercept: "absorbed" });
  const extras = { ...weightParts(settings), dispersionModel: design && sharingColumns(design) };
  const model = prepare(source, settings, { offset: true, arrayKeys: ["z"], extras });
  return { model, dispersion: model.extras.dispersionModel ?? model };
}

const triangleOf = (columns: readonly Float64Array[], n: number, center: boolean): Triangle =>
  withArena((arena) => orthonormalize(arena, arena.matrixFrom(columns), n, { center }));

/** The columns that can be estimated: not those that are constant (without an intercept, 0). Refuses other aliasing. */
function usableColumns({ columns, names }: Design, n: number, hasConstant: boolean): number[] {
  const usable = columns.flatMap((values, j) =>
    values.some((value) => value !== (hasConstant ? values[0] : 0)) ? [j] : [],
  );
  requireFullRank(
    triangleOf(
      usable.map((j) => columns[j]),
      n,
      hasConstant,
    ),
    usable.map((j) => names[j]),
  );
  return usable;
}

function checkResponse({ y, kept, responseName }: Model, { family }: DoubleSettings): void {
  const row = y.findIndex((value) => !FAMILIES[family].accepts(value));
  if (row >= 0) {
    throw new MidrankError(
      "invalid-data",
      `The response ${quote(responseName)} is ${y[row]} in row ${kept[row]}, but the ${family} family needs it ${FAMILIES[family].range}.`,
    );
  }
  requireVariation(y, responseName);
}

/** The quasi-likelihood fit of the mean's usable columns, with zeros for the other coefficients. */
function quasiLikelihoodStart(
  model: Model,
  usable: readonly number[],
  problem: Omit<DoubleProblem, "start">,
  weights: Float64Array,
): number[] {
  const start = problem.factors.map(() => 0);
  if (usable.length === 0 && !model.intercept) return start;
  return withArena((arena) => {
    const { family, link, offset } = problem;
    const { q, transform } = designBasis(arena, {
      ...model,
      columns: usable.map((j) => model.columns[j]),
      names: usable.map((j) => model.names[j]),
    });
    const means = new Means(arena, { family, link, y: model.y, weights, offset });
    const { coordinates } = fisherScoring(means, q, { tolerance: 1e-8, maxIterations: 100 });
    for (const [place, value] of matrixVector(transform, coordinates).entries())
      start[problem.estimable[place]] = value;
    return start;
  });
}

export function prepareDouble(source: Source, settings: DoubleSettings): PreparedDouble {
  const { model, dispersion } = readModel(source, settings);
  const { n, intercept } = model;
  const factors = [
    ...(intercept ? [0] : []),
    ...readFactors("penaltyFactors", settings.penaltyFactors, model),
    ...readFactors("dispersionPenaltyFactors", settings.dispersionPenaltyFactors, dispersion),
  ];
  if (n <= 2 * factors.length) {
    throw new MidrankError(
      "too-few-observations",
      `rankDoubleGlm needs more than twice as many rows as its ${factors.length} coefficients, but has ${n}. Use fewer terms, or rankLasso.`,
    );
  }
  checkResponse(model, settings);

  const meanUsable = usableColumns(model, n, intercept);
  const apartFromConstant = triangleOf(model.columns, n, true).kept;
  const loss = settings.loss ?? (intercept ? "signed-rank" : "rank");
  if (loss === "rank" && (intercept || apartFromConstant.length < meanUsable.length)) {
    throw new MidrankError(
      "invalid-option",
      'The rank loss cannot estimate a constant, but the mean has an intercept or columns that add up to one. Use loss: "signed-rank".',
    );
  }
  // A mean without an intercept may code a factor in full, and the dispersion then does without its last level.
  const dispersionUsable = dispersion === model ? apartFromConstant : usableColumns(dispersion, n, true);
  const [first, meanCount] = [Number(intercept), factors.length - dispersion.names.length];
  const estimable = [
    ...(intercept ? [0] : []),
    ...meanUsable.map((j) => first + j),
    ...dispersionUsable.map((j) => meanCount + j),
  ];
  const constant = [
    ...model.names.filter((_, j) => !meanUsable.includes(j)),
    ...dispersion.names.filter((_, j) => dispersion !== model && !dispersionUsable.includes(j)),
  ];

  const { weights, warnings } = rowWeights([model, dispersion], n, model.extras, settings);
  const { family, link = FAMILIES[family].defaultLink, tolerance, maxIterations } = settings;
  const numeric = {
    meanColumns: model.columns,
    intercept,
    dispersionColumns: dispersion.columns,
    response: model.y,
    offset: model.offset ?? new Float64Array(n),
    shares: sharesOf(weights),
    family,
    link,
    loss: { name: loss },
    factors,
    estimable,
    stopping: { tolerance, maxIterations },
  };
  const start = settings.start
    ? requireLength("start", settings.start, factors.length, "coefficient of the mean and the dispersion")
    : quasiLikelihoodStart(model, meanUsable, numeric, weights);
  return {
    model,
    dispersion,
    problem: { ...numeric, start },
    weights,
    warnings: [...warnings, ...constantWarnings([...new Set(constant)])],
  };
}
