// A null hypothesis, as the subspace of the full model's working coordinates that it leaves free.

import { areEqual } from "../../data/equality";
import { describeValue, listNames } from "../../data/messages";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { coefficientNames } from "../../formula/model";
import { identity, makeMatrix, makeVector, matrixVector, type Rows, transpose } from "../../numeric/matrix";
import { orthonormalize } from "../../numeric/orthonormal";
import { nullSpace } from "../../numeric/spectral";
import { cross, multiplyTall } from "../../numeric/tall";
import { readHypothesis } from "../../results/hypothesis";
import { internalOf } from "../../results/internals";
import type { Fit } from "../../results/types";
import { scoreKey } from "../../scores/scores";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { RANK_ESTIMATE, type RankEstimate } from "../rank-regression/estimate";
import { workingDesign } from "../working/design";
import type { LinearProblem } from "../working/problem";

export interface Subspace {
  /** Orthonormal vectors, a row each. */
  readonly basis: number[][];
  /** What is tested, for a summary. */
  readonly description: string;
}

/** The numbers behind a linear rank fit. */
export function rankEstimateOf(caller: string, fit: unknown): RankEstimate {
  const estimate = internalOf(fit, RANK_ESTIMATE);
  if (estimate) return estimate;
  const kind = isRecord(fit) && typeof fit.kind === "string" ? fit.kind : undefined;
  const given =
    kind === "rankRegression"
      ? "a saved one, which lacks the data"
      : kind
        ? `the result of ${kind}`
        : describeValue(fit);
  throw new MidrankError(
    "invalid-argument",
    `${caller} needs a rankRegression fit, not ${given}. waldTest takes any fit.`,
  );
}

/**
 * An orthonormal basis of the slopes that some columns span. Each is given by its coordinates along
 * the unit constant and then Q. Ranks ignore the level, so the constant comes free.
 */
export function spannedSlopes(columns: Rows, slopes: number, aliasing?: number): number[][] {
  const size = slopes + 1;
  return withArena((arena) => {
    const constant = makeVector(size, (i) => Number(i === 0));
    const { q, rank } = orthonormalize(arena, arena.matrixFrom([constant, ...columns]), size, {
      center: false,
      aliasing,
    });
    return makeMatrix(rank - 1, slopes, (j, i) => q.get((j + 1) * size + i + 1));
  });
}

/** The same for combinations of a fit's own columns, given as vectors of coefficients. */
export function slopesSpannedBy({ problem, embedding, slopes }: RankEstimate, vectors: Rows): number[][] {
  const root = Math.sqrt(problem.n);
  return spannedSlopes(
    vectors.map((vector) => matrixVector(embedding, vector).map((value, i) => (i === 0 ? value * root : value))),
    slopes,
  );
}

function constrained(caller: string, fit: Fit, full: RankEstimate, hypothesis: unknown): Subspace {
  const { matrix, positions, description } = readHypothesis(caller, fit, hypothesis);
  const free = positions ? identity(fit.terms.length).filter((_, j) => !positions.includes(j)) : nullSpace(matrix);
  const basis = slopesSpannedBy(full, free);
  if (basis.length === full.slopes - matrix.length) return { basis, description };
  throw new MidrankError(
    "invalid-argument",
    `The hypothesis of ${caller} (${description}) constrains the overall level, which ranks cannot see. Test differences instead, or use waldTest.`,
  );
}

function mismatch(fit: Fit, full: LinearProblem, reducedFit: Fit, reduced: LinearProblem): string | undefined {
  if (full.n !== reduced.n || `${fit.dropped}` !== `${reducedFit.dropped}`)
    return "other rows (missing values may have removed different ones)";
  if (!areEqual(full.y, reduced.y)) return "another response or offset";
  if (!areEqual(full.rootWeights, reduced.rootWeights) || !areEqual(full.decorrelator, reduced.decorrelator))
    return "other case weights";
  const [ours, theirs] = [full, reduced].map(({ scores }) => scoreKey(scores) ?? scores);
  return ours === theirs || "selection" in reducedFit ? undefined : "other scores";
}

function nested(caller: string, fit: Fit, full: RankEstimate, reducedFit: Fit): Subspace {
  const reduced = rankEstimateOf(caller, reducedFit);
  const refuse = (fault: string): never => {
    throw new MidrankError("invalid-argument", `The reduced fit of ${caller} ${fault}.`);
  };
  const fault = mismatch(fit, full.problem, reducedFit, reduced.problem);
  if (fault) refuse(`has ${fault}. Fit both models alike, or name the terms to drop`);
  if (reduced.slopes >= full.slopes) refuse("must have fewer slopes than the full fit, which comes first");
  const { n } = full.problem;
  const basis = withArena((arena) => {
    const [core, outer, inner] = [
      coreKernels(),
      workingDesign(arena, full.problem).q,
      workingDesign(arena, reduced.problem).q,
    ];
    const coordinates = cross(outer, inner, n);
    const rest = multiplyTall(arena.f64(inner.length), outer, coordinates);
    core.addMultiple(rest, inner, inner.length, -1);
    return core.dotProduct(rest, rest, rest.length) < 1e-12
      ? transpose(coordinates)
      : refuse("is not nested in the full model");
  });
  const kept = coefficientNames(reduced.problem);
  const isSubset = kept.every((term) => fit.terms.includes(term));
  return {
    basis,
    description: isSubset ? listNames(fit.terms.filter((term) => !kept.includes(term))) : "the reduced model",
  };
}

/** Checks a user's hypothesis. Left out, it is that no slope matters. */
export function readSubspace(caller: string, fit: Fit, full: RankEstimate, hypothesis: unknown): Subspace {
  if (hypothesis === undefined && full.slopes > 0) return { basis: [], description: "all slopes" };
  const isFit = isRecord(hypothesis) && "coefficients" in hypothesis;
  return isFit ? nested(caller, fit, full, hypothesis as unknown as Fit) : constrained(caller, fit, full, hypothesis);
}
