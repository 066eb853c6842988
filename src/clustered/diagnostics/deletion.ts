import { type ProgressOptions, progressOptions } from "../../data/common-options";
import type { Label } from "../../data/factor";
import { choice, custom, either, readOptions, type Schema } from "../../data/options";
import { isList } from "../../data/shapes";
import { MidrankError } from "../../error";
import { sequence } from "../../numeric/gather";
import { dot } from "../../numeric/matrix";
import { progressReporter } from "../../replicates/progress";
import { internalOf } from "../../results/internals";
import type { Details } from "../../results/printing/summary";
import { buildResult } from "../../results/result";
import type { Fit, Table } from "../../results/types";
import { unconvergedFitWarnings } from "../../results/warnings";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { type Fitted, fittedOf, reopen } from "../fit";
import { clusterCount } from "../layout";
import { type RankDeletionRow, rankInfluence } from "../rank/deletion";
import { type ClusteredRankFit, RANK_CLUSTERS, type RankClusters } from "../rank/fit";
import { LEAST_REMAINDER } from "../scores";
import { type DeletionInfluence, Gauge, refitter } from "./influence";
import { Losses } from "./losses";

/** Options of `deletionDiagnostics`. */
export interface DeletionOptions extends ProgressOptions {
  /** What is deleted: each row (default), each cluster, or each of these sets of zero-based rows of the data. */
  readonly by?: "observation" | "cluster" | readonly ArrayLike<number>[];
  /** One Newton step with the correlation held (default), or a full refit, which is all that resistant and rank fits have. */
  readonly method?: "one-step" | "exact";
}

/** One deletion. It has `row`, or `cluster` and `size`, or `set`. */
export interface DeletionRow extends DeletionInfluence {
  /** The row of the data. */
  readonly row?: number;
  /** The cluster's label. */
  readonly cluster?: Label;
  /** The number of its rows. */
  readonly size?: number;
  /** The position of the set in `by`. */
  readonly set?: number;
  /** The sum of the rows' diagonal entries of the hat matrix. Under correlation it can be negative or exceed 1. */
  readonly leverage: number;
  /** A row's leverage given the other rows of its cluster, between 0 and 1. */
  readonly generalizedLeverage?: number;
  /** A row's Pearson residual over its standard error. */
  readonly studentizedResidual?: number;
}

/** The result of `deletionDiagnostics`. */
export interface DeletionDiagnostics<Row extends object = DeletionRow> extends Table<Row> {
  /** The coefficients that each row's arrays refer to. */
  readonly terms: readonly string[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

/** Refits times rows times coefficients: a few minutes' work. */
const MAX_REFIT_WORK = 2e9;

const isSets = (value: unknown): boolean =>
  Array.isArray(value) &&
  Array.from(value).every((set) => isList(set) && set.length > 0 && Array.from(set).every(Number.isInteger));

const deletionOptions = () =>
  ({
    by: either(
      choice(["observation", "cluster"]),
      custom<readonly ArrayLike<number>[]>("an array of arrays of row indices, none empty", isSets),
    ).default("observation"),
    method: choice(["one-step", "exact"]),
    ...progressOptions(),
  }) satisfies Schema<DeletionOptions>;

/** The sorted position of each row of the user's data; -1 for one that the fit left out. */
function sortedPositions(model: RankClusters["model"], order: Int32Array): Int32Array {
  const positions = new Int32Array(model.total).fill(-1);
  for (let i = 0; i < order.length; i++) positions[model.kept[order[i]]] = i;
  return positions;
}

function readSet(set: ArrayLike<number>, index: number, positions: Int32Array): Int32Array {
  return Int32Array.from(new Set(Array.from(set)), (row) => {
    if (positions[row] >= 0) return positions[row];
    throw new MidrankError("invalid-option", `Set ${index} of option "by" has row ${row}, which the fit did not use.`);
  });
}

type Row = DeletionRow | RankDeletionRow;

/** How each kind of deletion makes the row at an index. */
interface Deleters {
  observation(index: number): Row;
  cluster(index: number): Row;
  set(index: number, set: ArrayLike<number>): Row;
}

/** A fit as deletions see it. */
interface Subject {
  readonly formula?: string;
  readonly clusters: number;
  /** What the fit is called, if it has no one-step deletions. */
  readonly onlyExact?: string;
  deleters(arena: Arena, isExact: boolean): Deleters;
}

function rankDeleters(fit: Fit, state: RankClusters): Deleters {
  const [{ model, groups }, without] = [state, rankInfluence(fit, state)];
  const positions = sortedPositions(model, sequence(fit.n));
  return {
    observation: (index) => ({ row: model.kept[index], ...without([index]) }),
    cluster(index) {
      const rows = groups?.order.subarray(groups.offsets[index], groups.offsets[index + 1]) ?? [index];
      return { cluster: groups?.labels[index] ?? model.kept[index], size: rows.length, ...without(rows) };
    },
    set: (index, set) => ({ set: index, ...without(readSet(set, index, positions)) }),
  };
}

function subjectOf(fit: Fit): Subject {
  const rank = internalOf(fit, RANK_CLUSTERS);
  if (rank) {
    const clusters = rank.groups?.count ?? fit.n;
    return { formula: rank.model.formula, clusters, onlyExact: "rank", deleters: () => rankDeleters(fit, rank) };
  }
  const fitted = fittedOf("deletionDiagnostics", fit);
  return {
    formula: fitted.prepared.model.formula,
    clusters: clusterCount(fitted.problem.layout),
    onlyExact: fitted.problem.resistance && "resistant",
    deleters: (arena, isExact) => quasiLikelihoodDeleters(arena, fitted, isExact),
  };
}

function quasiLikelihoodDeleters(arena: Arena, fitted: Fitted, isExact: boolean): Deleters {
  const { problem, solution, prepared } = fitted;
  const { equations } = reopen(arena, fitted);
  const { n, size, offsets, means } = equations;
  const phi = problem.phi ?? solution.nuisance.phi;
  if (!(phi > 0)) throw new MidrankError("degenerate", "The fit is exact, so no row has any influence to measure.");
  const losses = new Losses(arena, equations, solution);
  const { leverages, root, z } = losses.normalized;
  const gauge = new Gauge(equations.basis.transform, root, phi);
  const refit = isExact ? refitter(fitted, equations.basis) : undefined;
  const [positions, explained] = [sortedPositions(prepared.model, prepared.order), arena.f64(n)];
  coreKernels().rowSquaredNorms(explained, z, n, size);
  const leverageOf = (rows: Int32Array): number => rows.reduce((total, row) => total + leverages.get(row), 0);
  return {
    observation(index: number): DeletionRow {
      const row = prepared.model.kept[index];
      const at = positions[row];
      const loss = losses.ofRow(at);
      const remainder = 1 - explained.get(at);
      return {
        row,
        leverage: leverages.get(at),
        generalizedLeverage: dot(loss.direction, loss.direction),
        studentizedResidual: remainder < LEAST_REMAINDER ? 0 : means.residuals.get(at) / Math.sqrt(phi * remainder),
        ...gauge.ofRow(loss, refit?.(Int32Array.of(at))),
      };
    },
    cluster(index: number): DeletionRow {
      const start = offsets.get(index);
      const rows = sequence(offsets.get(index + 1) - start).map((i) => start + i);
      const cluster = prepared.groups?.labels[index] ?? prepared.model.kept[index];
      return {
        cluster,
        size: rows.length,
        leverage: leverageOf(rows),
        ...gauge.ofSet(losses.ofCluster(index), refit?.(rows)),
      };
    },
    set(index: number, set: ArrayLike<number>): DeletionRow {
      const rows = readSet(set, index, positions);
      return { set: index, leverage: leverageOf(rows), ...gauge.ofSet(losses.ofSet(rows), refit?.(rows)) };
    },
  };
}

function unboundedWarnings(rows: readonly Row[], noun: string, isExact: boolean): string[] {
  const names = rows.filter(({ dfbeta }) => dfbeta === null).map(({ row, cluster, set }) => row ?? cluster ?? set);
  if (names.length === 0) return [];
  const list = names.slice(0, 10).join(", ") + (names.length > 10 ? ` or ${names.length - 10} more` : "");
  const fault = `the other rows do not determine every coefficient${isExact ? ", or the refit fails" : ""}`;
  return [`Without ${noun} ${list}, ${fault}. The distances there are infinite.`];
}

function describe({ rows }: DeletionDiagnostics<Row>): Details {
  const largest = rows.toSorted((a, b) => b.cooksDistance - a.cooksDistance || 0).slice(0, 10);
  const shown = largest.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !/dfbeta/i.test(name))));
  return { tables: [{ title: `The largest ${shown.length} of ${rows.length} Cook's distances`, rows: shown }] };
}

/**
 * The influence of rows, clusters or sets of rows on a `glm` or `gee` fit: how far the coefficients move without them
 * (Preisser 1995; Preisser and Qaqish 1996). All is measured by the model-based information and the fit's phi.
 * The rank fits for clustered data are refitted each time, and have the rows of `RankDeletionRow` (Cucos 2002).
 *
 * @example
 * ```ts
 * const data = { id: [1, 1, 2, 2, 3, 3, 4, 4], x: [0, 1, 0, 1, 0, 1, 0, 1], y: [2, 4, 5, 6, 1, 4, 3, 19] };
 * const fit = gee("y ~ x", data, { cluster: "id", correlation: "exchangeable" });
 * console.log(deletionDiagnostics(fit, { by: "cluster" }).summary());
 * ```
 */
export function deletionDiagnostics<Given extends Fit>(
  fit: Given,
  options?: DeletionOptions,
): DeletionDiagnostics<Given extends ClusteredRankFit ? RankDeletionRow : DeletionRow>;
export function deletionDiagnostics(fit: Fit, options?: DeletionOptions): DeletionDiagnostics<Row> {
  const { formula, clusters, onlyExact, deleters } = subjectOf(fit);
  const settings = readOptions("deletionDiagnostics", options, deletionOptions);
  const { by, method = onlyExact ? "exact" : "one-step" } = settings;
  const isExact = method === "exact";
  if (onlyExact && !isExact) {
    throw new MidrankError("invalid-option", `A ${onlyExact} fit has no one-step deletions. Use method: "exact".`);
  }
  const count = by === "observation" ? fit.n : by === "cluster" ? clusters : by.length;
  if (isExact && count * fit.n * fit.terms.length > MAX_REFIT_WORK) {
    const message = `${count} refits of ${fit.n} rows are too many. Find the suspects with a one-step method on an ordinary fit, and pass them as sets in "by".`;
    throw new MidrankError("limit-exceeded", message);
  }

  const report = progressReporter(settings, count);
  const rows = withArena((arena) => {
    const deleter = deleters(arena, isExact);
    return Array.from({ length: count }, (_, index) => {
      const row = typeof by === "string" ? deleter[by](index) : deleter.set(index, by[index]);
      report(index + 1);
      return row;
    });
  });

  const noun = typeof by !== "string" ? "set" : by === "cluster" ? by : "row";
  const unconverged = unconvergedFitWarnings(fit.converged, "these diagnostics");
  return buildResult<DeletionDiagnostics<Row>>(
    {
      kind: "deletionDiagnostics",
      terms: fit.terms,
      rows,
      warnings: [...unconverged, ...unboundedWarnings(rows, noun, isExact)],
    },
    { title: `Deletion diagnostics by ${noun} (${method})`, formula, summary: describe },
  );
}
