// From a call of rankAft to its problem. All checks of the data happen here.
import type { Groups } from "../../data/factor";
import { gather, type Part } from "../../data/gather";
import { requireOrdinarySlopes } from "../../data/magnitude";
import { listNames } from "../../data/messages";
import { requireLength } from "../../data/option-lengths";
import { groupsOf, numbersOf } from "../../data/parts";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { prepare, type Source } from "../../formula/prepare";
import { mapElementary } from "../../numeric/elementary";
import { sequence, takeRows } from "../../numeric/gather";
import { identity, makeMatrix, type Rows, scaleMatrix } from "../../numeric/matrix";
import { median } from "../../numeric/order-statistics";
import { orthonormalize, requireFullRank } from "../../numeric/orthonormal";
import { cholesky } from "../../numeric/solve";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { requireEvents, requirePositiveTimes, requireSlopes } from "../censored-input";
import { singleRows } from "../equations/cluster-sums";
import type { Weighting } from "../equations/weighting";
import { arrangePositions, furtherInstruments } from "./estimation/instruments";
import type { AftSettings } from "./options";
import type { AftProblem } from "./problem";

const MAX_SLOPES = 300;

type AftModel = Model<"survival", { cluster?: Part<Groups>; time?: Part<Groups>; caseWeights?: Part<Float64Array> }>;

export interface PreparedAft {
  readonly model: AftModel;
  readonly problem: AftProblem;
  /** The transformed times. */
  readonly response: Float64Array;
  /** The problem's residuals are those of the user's columns, less `center` - means'b. */
  readonly center: number;
  readonly means: readonly number[];
  readonly events: number;
  readonly clusters: number;
}

/** Refuses covariates that are aliased among the events, where the estimate may be infinite. */
export function requireRankAmongEvents(
  columns: readonly Float64Array[],
  names: readonly string[],
  status: Int32Array,
  noun = "events",
): void {
  const events = sequence(status.length).filter((i) => status[i] > 0);
  if (events.length <= names.length) {
    throw new MidrankError(
      "too-few-observations",
      `${names.length} slopes need more than ${names.length} ${noun}, but there are ${events.length}. Fit fewer terms.`,
    );
  }
  withArena((arena) => {
    const { aliased } = orthonormalize(
      arena,
      arena.matrixFrom(columns.map((column) => takeRows(column, events))),
      events.length,
      { center: true },
    );
    if (aliased.length === 0) return;
    requireFullRank(orthonormalize(arena, arena.matrixFrom(columns), status.length, { center: true }), names);
    throw new MidrankError(
      "singular",
      `Among the ${noun}, ${listNames(aliased.map((j) => names[j]))} is constant or a combination of earlier columns, as when a level has no ${noun}. Its slope may be infinite: merge levels, or remove the term.`,
    );
  });
}

/** Centres a column, and divides it by its largest magnitude. */
function standardize(column: Float64Array): { values: Float64Array; mean: number; scale: number } {
  return withArena((arena) => {
    const [kernels, block, n] = [coreKernels(), arena.f64From(column), column.length];
    kernels.shiftAndScale(block, block, n, column[0], 1);
    const shift = kernels.sumValues(block, n) / n;
    kernels.shiftAndScale(block, block, n, shift, 1);
    const scale = kernels.largestMagnitude(block, n);
    kernels.shiftAndScale(block, block, n, 0, 1 / scale);
    return { values: block.read(), mean: column[0] + shift, scale };
  });
}

/** Each row's place among its cluster's rows of the data, those that were dropped included. */
function placesInData({ frame, total, kept }: AftModel, { cluster }: AftSettings): Float64Array {
  const all = gather(frame, { missing: "drop" }, { cluster: groupsOf(cluster ?? []) });
  const [places, counts] = [new Float64Array(total), new Int32Array(all.values.cluster.count)];
  for (const [i, code] of all.values.cluster.codes.entries()) places[all.kept[i]] = counts[code]++;
  return takeRows(places, kept);
}

function instrumentsOf(
  model: AftModel,
  settings: AftSettings,
  columns: readonly Float64Array[],
): ReturnType<typeof furtherInstruments> {
  const { cluster, time } = model.extras;
  const { correlation } = settings;
  if (!cluster || (!time && correlation === "independence")) return [];
  const layout = arrangePositions(
    cluster,
    time ? Float64Array.from(time.codes) : placesInData(model, settings),
    model.kept,
  );
  return correlation === "independence" ? [] : furtherInstruments(columns, correlation, layout);
}

function smoothingOf(
  { smoothing }: AftSettings,
  scales: readonly number[],
  clusters: number,
): Rows | "iterated" | undefined {
  if (smoothing === "none") return undefined;
  if (smoothing === "iterated") return smoothing;
  const p = scales.length;
  const given = smoothing === "identity" ? scaleMatrix(identity(p), 1 / clusters) : smoothing;
  const isSymmetric = (row: number[], i: number): boolean =>
    row.length === p &&
    row.every((value, j) => Math.abs(value - given[j][i]) <= 1e-8 * Math.sqrt(row[i] * given[j][j]));
  if (given.length !== p || !given.every(isSymmetric) || !cholesky(given)) {
    throw new MidrankError(
      "invalid-option",
      `A matrix for option "smoothing" must be ${p} by ${p}, symmetric and positive definite, as a fit's covariance is.`,
    );
  }
  return makeMatrix(p, p, (i, j) => given[i][j] * scales[i] * scales[j]);
}

function requireFittingCounts(
  { start, variance, replicates }: AftSettings,
  p: number,
  q: number,
  clusters: number,
): void {
  if (clusters <= q) {
    throw new MidrankError(
      "too-few-observations",
      `${q} estimating equations need more than ${q} clusters, but there are ${clusters}. Fit fewer terms${q > p ? ", or a simpler correlation" : ""}.`,
    );
  }
  if (start) requireLength("start", start, p, "slope (there is no intercept)");
  if (variance === "zeng-lin" && replicates <= p) {
    throw new MidrankError(
      "invalid-option",
      `Option "replicates" of rankAft must be above the number of slopes, ${p}.`,
    );
  }
}

export function prepareAft(source: Source, settings: AftSettings, weighting: Weighting): PreparedAft {
  const model: AftModel = prepare(source, settings, {
    response: "survival",
    intercept: "absorbed",
    extras: {
      cluster: groupsOf(settings.cluster),
      time: groupsOf(settings.time),
      caseWeights: numbersOf(settings.caseWeights, { above: 0 }),
    },
  });
  const { n, names, status } = model;
  const { cluster, caseWeights } = model.extras;
  const isLog = settings.transform === "log";
  requireSlopes("rankAft", names, MAX_SLOPES);
  if (isLog)
    requirePositiveTimes(model.y, model.kept, 'transform: "log"', 'Correct the time, or use transform: "identity".');
  else requireOrdinarySlopes(model.y, model.timeName, model.columns, model.names);
  const events = requireEvents("rankAft", status);
  requireRankAmongEvents(model.columns, names, status);

  const response = isLog ? mapElementary("log", model.y) : model.y;
  const center = median(response);
  const y = response.map((value) => value - center);
  const distances = y.filter((value) => value !== 0).map(Math.abs);
  if (distances.length === 0)
    throw new MidrankError("degenerate", "All the times are equal, so their ranks say nothing about the slopes.");

  const covariates = model.columns.map(standardize);
  const instruments = instrumentsOf(
    model,
    settings,
    covariates.map(({ values }) => values),
  );
  const [p, q, clusters] = [names.length, names.length + instruments.length, cluster?.count ?? n];
  requireFittingCounts(settings, p, q, clusters);
  const columns = new Float64Array(n * q);
  for (const [j, { values }] of [...covariates, ...instruments].entries()) columns.set(values, j * n);
  const scales = covariates.map(({ scale }) => scale);

  const smoothing = smoothingOf(settings, scales, clusters);
  const isEmpirical = settings.scoreVariance ? settings.scoreVariance === "empirical" : Boolean(cluster ?? caseWeights);
  const { replicates, seed, tolerance, maxIterations } = settings;
  const problem: AftProblem = {
    columns,
    p,
    scales: [...scales, ...instruments.map(({ covariate }) => scales[covariate])],
    y,
    spread: median(distances),
    status: new Float64Array(status),
    caseWeights: caseWeights ?? new Float64Array(n).fill(1),
    weighting,
    units: isEmpirical ? (cluster ? { codes: cluster.codes, count: cluster.count } : singleRows(n)) : undefined,
    smoothing,
    variance: settings.variance ?? (smoothing || q > p ? "sandwich" : "huang"),
    ...{ replicates, seed, tolerance, maxIterations },
  };
  return { model, problem, response, center, means: covariates.map(({ mean }) => mean), events, clusters };
}
