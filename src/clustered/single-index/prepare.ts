// Reads the data of a single-index model, and refuses one that they cannot identify.
import { quote } from "../../data/messages";
import type { Settings } from "../../data/options";
import { groupsOf, numbersOf } from "../../data/parts";
import { MidrankError } from "../../error";
import { designOf } from "../../formula/design";
import type { Design, Model } from "../../formula/model";
import { prepare, type Source } from "../../formula/prepare";
import { takeRows } from "../../numeric/gather";
import { orthonormalize } from "../../numeric/orthonormal";
import { withArena } from "../../wasm/arena";
import { refuseRepeatedTimes } from "../correlation/structures";
import { arrange, clusterCount, type Layout, largestCluster, typicalGap } from "../layout";
import { FORMS, inLongerUnit, needsTime } from "./estimation/correlation";
import type { SingleIndexCorrelation, singleIndexOptions } from "./options";
import type { SingleIndexProblem } from "./problem";

const LEAST_DISTINCT_ROWS = 10;
/** The search tries p^2 directions. */
const MAX_INDEX_COLUMNS = 50;

type Given = Settings<typeof singleIndexOptions>;

export interface Prepared {
  readonly model: Model;
  readonly index: Design;
  readonly clusters?: Int32Array;
  /** The model's row at each sorted position. */
  readonly order: Int32Array;
  readonly problem: SingleIndexProblem;
  readonly warnings: readonly string[];
}

function refuseOption(name: keyof Given, fault: string): never {
  throw new MidrankError("invalid-option", `Option "${name}" of singleIndexGee ${fault}.`);
}

function checkIndex({ columns, variables }: Design, start?: readonly number[]): void {
  const factor = variables.find((variable) => variable.factor);
  if (factor)
    refuseOption("index", `has the factor ${quote(factor.label)}, but takes only numbers. Move it to the formula`);
  if (columns.length === 0) refuseOption("index", "has no columns. Name at least one");
  if (columns.length > MAX_INDEX_COLUMNS) {
    const message = `An index may have ${MAX_INDEX_COLUMNS} columns, but this has ${columns.length}. Move some to the formula.`;
    throw new MidrankError("limit-exceeded", message);
  }
  if (start && (start.length !== columns.length || start.every((value) => value === 0))) {
    refuseOption("start", `must have a value for each of the ${columns.length} columns of the index, not all 0`);
  }
}

function requireDistinctRows(x: readonly Float64Array[]): void {
  const rows = new Set<string>();
  for (let i = 0; i < x[0].length && rows.size < LEAST_DISTINCT_ROWS; i++)
    rows.add(x.map((column) => column[i]).join());
  if (rows.size === LEAST_DISTINCT_ROWS) return;
  const message = `The index has ${rows.size} distinct rows, but a smooth link needs ${LEAST_DISTINCT_ROWS}. Use its columns as factors in gee instead.`;
  throw new MidrankError("too-few-observations", message);
}

/** The link can be any straight line in the index, so z must add something to x. */
function requireIdentified(model: Model, index: Design, layout: Layout): void {
  const [columns, clusters] = [[...index.columns, ...model.columns], clusterCount(layout)];
  if (clusters <= columns.length) {
    const message = `There are too few clusters, ${clusters} for ${columns.length} columns: the model needs more clusters than columns. Use fewer terms.`;
    throw new MidrankError("too-few-observations", message);
  }
  const [aliased] = withArena(
    (arena) => orthonormalize(arena, arena.matrixFrom(columns), model.n, { center: true }).aliased,
  );
  if (aliased === undefined) return;
  const name = quote([...index.names, ...model.names][aliased]);
  throw new MidrankError(
    "singular",
    aliased < index.columns.length
      ? `Column ${name} of the index is constant, or a combination of its earlier columns. Remove it.`
      : `Column ${name} of the linear part is constant, or a combination of the index's columns and earlier ones. A variable may be in only one of the two parts. Remove it.`,
  );
}

function checkAlpha(alpha: readonly number[], correlation: SingleIndexCorrelation): void {
  const { parameters } = FORMS[correlation];
  const isValid = (value: number, k: number): boolean =>
    value >= 0 && (parameters[k].canBeOne ? value <= 1 : value < 1);
  if (alpha.length === parameters.length && alpha.every(isValid)) return;
  const ranges = parameters.map(({ name, canBeOne }) => `0 <= ${name} ${canBeOne ? "<=" : "<"} 1`);
  refuseOption(
    "alpha",
    `must be [${ranges.join(", ")}] with correlation: "${correlation}", not [${alpha.slice(0, 3).join(", ")}]`,
  );
}

type Errors = Pick<SingleIndexProblem, "correlation" | "errorVariance">;

/** The model of the errors that the options ask for. */
function wantedErrors({ cluster, time, alpha, ...given }: Given): Errors {
  const hasTime = time !== undefined;
  const usual = cluster === undefined ? "independence" : hasTime ? "continuous-ar1" : "exchangeable";
  const { correlation = usual, errorVariance = hasTime ? "smooth" : "constant" } = given;
  if (!hasTime && needsTime(correlation)) refuseOption("time", `is required with correlation: "${correlation}"`);
  if (!hasTime && errorVariance === "smooth") refuseOption("time", 'is required with errorVariance: "smooth"');
  if (alpha) checkAlpha(alpha, correlation);
  return { correlation, errorVariance };
}

/** What is left of it for this estimator and these clusters. */
function possibleErrors(settings: Given, layout: Layout): Errors & { warnings: string[] } {
  const wanted = wantedErrors(settings);
  const isProfile = settings.estimator === "profile";
  const correlation = isProfile || largestCluster(layout) === 1 ? "independence" : wanted.correlation;
  const errorVariance = isProfile ? "constant" : wanted.errorVariance;
  if (errorVariance === "smooth" && layout.times.length === 1) {
    refuseOption(
      "time",
      'is the same in every row, so the variance cannot depend on it. Use errorVariance: "constant"',
    );
  }
  const reason = isProfile
    ? 'estimator: "profile" has no correlation'
    : "Every cluster has one row, so there is no correlation to estimate";
  const warnings = [
    correlation !== wanted.correlation &&
      (settings.correlation || settings.alpha) &&
      `${reason}. Independence was fitted instead.`,
    errorVariance === "constant" &&
      (settings.varianceBandwidth || settings.errorVariance === "smooth") &&
      "The variance of the errors is constant in this fit, so the options for smoothing it had no effect.",
  ];
  return { correlation, errorVariance, warnings: warnings.filter((warning) => typeof warning === "string") };
}

export function prepareSingleIndex(source: Source, settings: Given): Prepared {
  const extras = {
    cluster: groupsOf(settings.cluster),
    time: numbersOf(settings.time),
    index: designOf(settings.index, { prefix: "index", intercept: "absorbed" }),
  };
  const model = prepare(source, settings, { intercept: "absorbed", extras });
  const { cluster, time, index } = model.extras;
  const { layout, order } = arrange(model.n, cluster, time);
  const { correlation, errorVariance, warnings } = possibleErrors(settings, layout);
  const {
    estimator,
    weighting,
    variance,
    kernel,
    bandwidth,
    varianceBandwidth,
    start,
    alpha,
    tolerance,
    maxIterations,
  } = settings;
  checkIndex(index, start);
  requireIdentified(model, index, layout);
  requireDistinctRows(index.columns);
  if (needsTime(correlation)) refuseRepeatedTimes(correlation, { layout, order }, model);

  const sorted = (column: Float64Array): Float64Array => takeRows(column, order);
  const gap = needsTime(correlation) ? typicalGap(layout) : 1;
  const problem: SingleIndexProblem = {
    ...{ y: sorted(model.y), z: model.columns.map(sorted), x: index.columns.map(sorted), layout },
    ...{ estimator, weighting, variance, kernel, bandwidth, varianceBandwidth, start, tolerance, maxIterations },
    ...{ names: [...model.names, ...index.names], correlation, errorVariance, gap },
    parameters: correlation === "independence" ? [] : alpha && inLongerUnit(correlation, alpha, gap),
  };
  return { model, index, clusters: cluster?.codes, order, problem, warnings };
}
