import { gatherRows } from "../numeric/gather";
import { minimize, type RankProblem, type RankSolution } from "../solver/minimize";
import type { Oracle } from "../solver/oracle";
import { type Arena, withArena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { solverKernels } from "../wasm/generated/solver";
import { countedOracle, type ScoreIntegral, scoreOracle, weightedOracle } from "./oracles";
import type { ScoreTable } from "./table";

export interface DispersionProblem extends Omit<RankProblem, "oracle"> {
  /** A table for as many ranks as the rows stand for, or an integral when `sizes` are not whole numbers. */
  readonly scores: ScoreTable | ScoreIntegral;
  /** How many rows each stands for. All positive. */
  readonly sizes?: F64s;
}

/** Below this many rows a tied block is too small to slow the solver. */
const MERGED_FROM = 256;

const tableBits = (entries: number): number => 33 - Math.clz32(entries);

/** One of each set of equal rows, if a sample shows that they are far fewer than all. */
function distinctRows(arena: Arena, { q, y, sizes }: DispersionProblem): { rows: I32s; sizes: F64s } | undefined {
  const [kernels, n, p] = [solverKernels(), y.length, q.length / y.length];
  if (n < MERGED_FROM) return undefined;
  // When each row occurs k times, about 8 (k - 1) of these draws repeat another.
  const draws = Math.ceil(4 * Math.sqrt(n));
  const repeats = kernels.sampleDuplicates(
    q,
    y,
    n,
    p,
    draws,
    arena.i32(1 << tableBits(draws)),
    tableBits(draws),
    arena.i32(draws),
  );
  if (repeats < 16) return undefined;
  const [rows, totals, table] = [arena.i32(n), arena.f64(n), arena.i32(1 << tableBits(n))];
  const count = kernels.mergeDuplicates(q, y, n, p, sizes !== undefined, sizes ?? y, table, tableBits(n), rows, totals);
  return { rows: rows.part(0, count), sizes: totals.part(0, count) };
}

function oracleFor(arena: Arena, scores: DispersionProblem["scores"], sizes: F64s | undefined, n: number): Oracle {
  if ("integrals" in scores) return weightedOracle(arena, scores, sizes ?? arena.f64(n).fill(1));
  const oracle = sizes ? countedOracle(arena, scores, sizes) : scoreOracle(scores);
  if (scores.slopeTotals !== "even") return oracle;
  const [ranks, top] = [scores.scores.length, scores.scores.get(scores.scores.length - 1)];
  return { pairCosts: { factor: (2 * top) / (ranks - 1), sizes }, ...oracle };
}

/** Minimises Jaeckel's dispersion exactly. Equal rows, which factors and rounded responses make by the thousand, count as one. */
export function minimizeDispersion(problem: DispersionProblem): RankSolution {
  return withArena((arena) => {
    const { q, y, scores, sizes, start, bound, anyMinimizer, ordering } = problem;
    const n = y.length;
    const distinct = distinctRows(arena, problem);
    if (!distinct) return minimize({ oracle: oracleFor(arena, scores, sizes, n), ...problem });
    if (ordering) coreKernels().writeIdentityOrder(ordering.order, n);
    const oracle = oracleFor(arena, scores, distinct.sizes, n);
    return minimize({
      q: gatherRows(arena, q, distinct.rows, n),
      y: gatherRows(arena, y, distinct.rows),
      oracle,
      start,
      bound,
      anyMinimizer,
    });
  });
}

/** The rows of positive weight. */
export function presentRows(arena: Arena, weights: F64s): I32s {
  const rows = arena.i32(weights.length);
  return rows.part(0, solverKernels().listPresent(weights, weights.length, rows));
}
