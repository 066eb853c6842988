// A fit, as the engine sees it: its handle, its units and its working design.
import { groupCodes } from "../data/factor";
import { gatherAgain } from "../data/gather";
import { groupsOf } from "../data/parts";
import type { ColumnOption } from "../data/shapes";
import { MidrankError } from "../error";
import { maximum } from "../numeric/extremes";
import { sequence } from "../numeric/gather";
import { toColumnMajor } from "../numeric/matrix";
import { orthonormalize } from "../numeric/orthonormal";
import { RESAMPLING, type Resampling } from "../replicates/handle";
import { MODEL, requireEstimates } from "../results/fit";
import { internalOf, once } from "../results/internals";
import type { Fit } from "../results/types";
import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import type { Basis, FitInput } from "./tasks/input";
import type { Sets } from "./tasks/laws";

export interface Subject extends Omit<FitInput, "basis" | "solver"> {
  readonly caller: string;
  readonly fit: Fit;
  readonly handle: Resampling;
  readonly isClustered: boolean;
  /** `undefined` if the fit has no working design, or one of deficient rank. */
  readonly basis: () => Basis | undefined;
  readonly warnings: readonly string[];
}

function handleOf(caller: string, fit: Fit): Resampling {
  requireEstimates(caller, fit);
  const handle = internalOf(fit, RESAMPLING);
  if (handle) return handle;
  const message = `${caller} cannot resample this result of ${fit.kind}: it does not carry its data. Pass the model as it was first fitted, not one restored from JSON or derived from another.`;
  throw new MidrankError("invalid-argument", message);
}

/** The group of each row that the fit used. */
function readGroups(caller: string, fit: Fit, name: string, option: ColumnOption): Int32Array {
  const model = internalOf(fit, MODEL);
  if (model) return gatherAgain(model, { [name]: groupsOf(option) })[name].codes;
  throw new MidrankError("invalid-option", `Option "${name}" of ${caller} does not apply to a fit of ${fit.kind}.`);
}

const countOf = (codes: Int32Array): number => maximum(codes, -1) + 1;

/** The outer group of each inner one; `undefined` if some inner group lies in two. */
function nest(inner: Int32Array, outer: Int32Array): Int32Array | undefined {
  const groups = new Int32Array(countOf(inner));
  for (let i = 0; i < inner.length; i++) groups[inner[i]] = outer[i];
  return inner.every((code, i) => groups[code] === outer[i]) ? groups : undefined;
}

function workingBasis({ estimator, problem, rows: n, design }: Resampling, at: readonly number[]): Basis | undefined {
  const k = at.length;
  if (!(estimator.smooth || design) || k > n) return undefined;
  return withArena((arena) => {
    const core = coreKernels();
    const [x, z] = [design && !estimator.smooth ? arena.matrixFrom(design()) : arena.f64(n * k), arena.f64(n)];
    if (x.length !== n * k || estimator.smooth?.(arena, problem)(at, x, z) === false) return undefined;
    // The first column is usually the intercept's. Taking it out keeps a column far from zero from looking aliased.
    const first = x.column(0, n);
    const square = core.dotProduct(first, first, n);
    const shares = at.map((_, j) => (j > 0 && square > 0 ? core.dotProduct(first, x.column(j, n), n) / square : 0));
    for (let j = 1; j < k; j++) core.addMultiple(x.column(j, n), first, n, -shares[j]);
    const { q, rank, inverse } = orthonormalize(arena, x, n, { center: false });
    if (rank < k) return undefined;
    inverse[0] = inverse[0].map((entry, l) => shares.reduce((sum, share, j) => sum - share * inverse[j][l], entry));
    return { q: q.read(), inverse: Float64Array.from(toColumnMajor(inverse)), residuals: z.read() };
  });
}

export function readSubject(caller: string, fit: Fit, cluster: ColumnOption | undefined): Subject {
  const handle = handleOf(caller, fit);
  const { estimator, problem } = handle;
  const coefficients = [...fit.coefficients];
  const clusters = cluster === undefined ? handle.clusters : readGroups(caller, fit, "cluster", cluster);
  const units = clusters ?? sequence(handle.rows);
  const unitCount = countOf(units);
  const clusterUnits = handle.clusters && nest(handle.clusters, units);
  if (handle.clusters && !clusterUnits) {
    const message = `Option "cluster" of ${caller} splits a cluster of the fit. Leave it out, or give groups of whole clusters.`;
    throw new MidrankError("invalid-option", message);
  }
  if (unitCount < 2) {
    const message = `${caller} needs at least two ${clusters ? "clusters" : "rows"} to resample, but there is one.`;
    throw new MidrankError("too-few-observations", message);
  }
  const warnings = [
    fit.converged === false && "The fit itself did not converge, so its replicates are not reliable either.",
    clusters &&
      unitCount <= coefficients.length &&
      `With ${unitCount} clusters for ${coefficients.length} coefficients, the replicates cannot span the parameters, and their spread is too small.`,
  ].filter((warning) => typeof warning === "string");
  const basis = once(() => workingBasis(handle, coefficients));
  const numbers = { estimator, problem, coefficients, units, unitCount, clusterUnits };
  return { ...numbers, caller, fit, handle, isClustered: clusters !== undefined, basis, warnings };
}

/** The units of each stratum. */
export function readStrata({ caller, fit, units }: Subject, option: ColumnOption | undefined): Sets | undefined {
  if (option === undefined) return undefined;
  const strata = nest(units, readGroups(caller, fit, "strata", option));
  if (strata) return groupCodes(strata, countOf(strata));
  throw new MidrankError("invalid-option", `Option "strata" of ${caller} must be constant within each cluster.`);
}

/** The working design, for a `purpose` that cannot do without one. `remedy` ends the error's message. */
export function requireBasis(subject: Subject, purpose: string, remedy: string): Basis {
  const basis = subject.basis();
  if (basis) return basis;
  const message = `${purpose} needs a working design of full rank, which this fit of ${subject.fit.kind} lacks. ${remedy}`;
  throw new MidrankError("invalid-option", message);
}

/** The working design of a fit with a smooth estimating function. */
export function requireSmooth(subject: Subject, purpose: string, remedy: string): Basis {
  if (subject.estimator.smooth) return requireBasis(subject, purpose, remedy);
  const message = `${purpose} needs a smooth estimating function, as in leastSquares, glm or gee, which this fit of ${subject.fit.kind} lacks. ${remedy}`;
  throw new MidrankError("invalid-option", message);
}
