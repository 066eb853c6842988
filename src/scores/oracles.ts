// Jaeckel's (1972) dispersion, the sum of scores times ordered residuals, for the exact solver.
import { gatherRows } from "../numeric/gather";
import { portableExp } from "../numeric/special";
import type { Oracle } from "../solver/oracle";
import type { Arena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { solverKernels } from "../wasm/generated/solver";
import type { ScoreFunction } from "./families";
import { type ScoreRecipe, scoreFunction, scoreKey } from "./scores";
import type { ScoreTable } from "./table";

/** Each row takes the score of its rank. */
export function scoreOracle({ scores, hasLevels }: Pick<ScoreTable, "scores" | "hasLevels">): Oracle {
  const core = coreKernels();
  return {
    weigh: (order, weights) => core.scatterValues(weights, scores, order, scores.length),
    restrict: (arena, _, positions) => scoreOracle({ scores: gatherRows(arena, scores, positions), hasLevels }),
    levels: hasLevels ? (_, weights) => weights : undefined,
  };
}

/** Turns, in place, the total size that precedes each row into the row's weight. */
type Accumulate = (offsets: F64s, sizes: F64s) => void;

/** Rows that keep to runs of the order, each of which begins after a known total size. */
interface Runs {
  readonly runOf: I32s;
  readonly starts: F64s;
}

function sizedOracle(arena: Arena, sizes: F64s, accumulate: Accumulate, hasLevels: boolean, runs?: Runs): Oracle {
  const [kernels, n] = [solverKernels(), sizes.length];
  const { runOf, starts } = runs ?? { runOf: arena.i32(n), starts: arena.f64(1) };
  const cursors = arena.f64(starts.length);
  const levels = (scratch: Arena, weights: F64s): F64s => {
    const means = scratch.f64(n);
    kernels.divideBySizes(means, weights, sizes, n);
    return means;
  };
  return {
    weigh(order, weights) {
      kernels.writeOffsets(weights, order, n, sizes, runOf, starts, starts.length, cursors);
      accumulate(weights, sizes);
    },
    restrict(scratch, rows, positions, order) {
      const inner = { runOf: scratch.i32(rows.length), starts: scratch.f64(rows.length) };
      const count = kernels.findRuns(order, sizes, positions, rows.length, inner.runOf, inner.starts);
      return sizedOracle(scratch, gatherRows(scratch, sizes, rows), accumulate, hasLevels, {
        ...inner,
        starts: inner.starts.part(0, count),
      });
    },
    levels: hasLevels ? levels : undefined,
  };
}

/** Each row stands for `counts` > 0 equal rows, and takes the sum of their scores. The table is for all of them. */
export function countedOracle(arena: Arena, { scores, hasLevels }: ScoreTable, counts: F64s): Oracle {
  const [kernels, totals] = [solverKernels(), arena.f64(scores.length + 1)];
  kernels.writeRunningTotals(totals, scores, scores.length);
  return sizedOracle(
    arena,
    counts,
    (offsets, sizes) => kernels.sumScores(offsets, sizes, sizes.length, scores, totals),
    hasLevels,
  );
}

/** A broken line of mean 0, with its integral up to each knot. */
export interface ScoreIntegral {
  readonly knots: F64s;
  readonly values: F64s;
  readonly integrals: F64s;
  readonly hasLevels: boolean;
}

type Line = NonNullable<ScoreFunction["line"]>;

const CURVE_KNOTS = 4096;
/** Every replicate of a run asks for the same line. */
let lastLine: (Line & { readonly key?: string }) | undefined;

/** A close broken line, with knots evenly spaced in the logit so that it follows phi into the tails. */
function lineThrough(recipe: ScoreRecipe, { phi }: ScoreFunction): Line {
  const key = scoreKey(recipe);
  if (key && lastLine?.key === key) return lastLine;
  const inner = Array.from({ length: CURVE_KNOTS }, (_, k) => 1 / (1 + portableExp(16 - (32 * k) / (CURVE_KNOTS - 1))));
  const values = inner.map((u) => phi(u));
  lastLine = { key, knots: [0, ...inner, 1], values: [values[0], ...values, values[CURVE_KNOTS - 1]] };
  return lastLine;
}

/** Exact for Wilcoxon, sign and bent scores; within about 1e-6 for the curved ones. */
export function scoreIntegral(arena: Arena, recipe: ScoreRecipe): ScoreIntegral {
  const score = scoreFunction(recipe);
  const { knots, values } = score.line ?? lineThrough(recipe, score);
  const integrals = [0];
  for (let k = 1; k < knots.length; k++) {
    integrals.push(integrals[k - 1] + ((knots[k] - knots[k - 1]) * (values[k] + values[k - 1])) / 2);
  }
  const mean = integrals[knots.length - 1];
  return {
    knots: arena.f64From(knots),
    values: arena.f64From(values.map((value) => value - mean)),
    integrals: arena.f64From(integrals.map((integral, k) => integral - mean * knots[k])),
    hasLevels: score.line?.values.some((value, k) => value === values[k - 1]) ?? false,
  };
}

/** Each row has a positive weight, and takes the integral of phi over its share of the total. */
export function weightedOracle(
  arena: Arena,
  { knots, values, integrals, hasLevels }: ScoreIntegral,
  weights: F64s,
): Oracle {
  const [kernels, total] = [solverKernels(), coreKernels().sumValues(weights, weights.length)];
  const accumulate: Accumulate = (offsets, sizes) =>
    kernels.integrateShares(offsets, sizes, sizes.length, total, knots, values, integrals, knots.length);
  return sizedOracle(arena, weights, accumulate, hasLevels);
}
