// The three sets of slopes, and their sandwich covariance (Cho and Ghosh 2015, Theorem 2).

import { sequence } from "../../numeric/gather";
import {
  identity,
  kronecker,
  makeMatrix,
  multiply,
  type Rows,
  sandwich,
  scaleMatrix,
  zeroMatrix,
} from "../../numeric/matrix";
import { gram } from "../../numeric/tall";
import type { Estimator } from "../../replicates/estimator";
import { repeatedRows } from "../../replicates/repeated-rows";
import { unlessFailed } from "../../replicates/task";
import { withArena } from "../../wasm/arena";
import { fitGehan } from "../aft/estimation/gehan";
import { combine, isReliable, weightsOf } from "./combination";
import { type Equation, type Equations, equationsOf, logRankFor, type Slopes } from "./equations";
import { type Method, type Observations, type Problem, poseProblem, takeObservations } from "./problem";
import { fewestKept, slopeOf, solveEquation, type Tangent, tangentAt } from "./search";

const RUNS = 3;
/** The first run takes the width of at most this many events. A large sample's start is too many of its own widths away. */
const FIRST_RUN_EVENTS = 400;

export interface Root {
  readonly slopes: Slopes;
  readonly converged: boolean;
  readonly iterations: number;
}

/** An equation at its root. */
export interface Solved extends Root {
  readonly tangent: Tangent;
  readonly score: readonly number[];
  readonly kept: number;
  readonly martingales: Float64Array;
}

export interface Solution {
  /** Terminal, Lin-Robins-Wei, Peng-Fine. */
  readonly roots: readonly Solved[];
  /** W, n by 3k: each row's part in the three estimating functions. */
  readonly parts: Float64Array;
  /** The sum of W W'. */
  readonly meat: Rows;
  /** J^-1, ending in the user's units: it takes a change of the functions to that of the slopes. */
  readonly gain: Rows;
}

/** Searches repeatedly with a renewed slope, so that the end hardly depends on the start. A failure stays at the start. */
function findRoot(equation: Equation, start: Slopes, terminal: Slopes, fewest = 0): Root {
  const { tolerance } = equation.problem.method;
  let [slopes, iterations] = [start, 0];
  for (let run = 0; run < RUNS; run++) {
    const tangent = unlessFailed(() => tangentAt(equation, slopes, terminal, run === 0 ? FIRST_RUN_EVENTS : Infinity));
    const end = tangent && solveEquation(equation, { start: slopes, terminal, tangent, tolerance, fewestKept: fewest });
    iterations += end?.steps ?? 0;
    if (!end?.slopes) return { slopes: start, converged: false, iterations };
    slopes = end.slopes;
  }
  return { slopes, converged: true, iterations };
}

const gehanStart = ({ columns, terminal, weights }: Problem): Slopes =>
  withArena((arena) => {
    const [y, status] = [arena.f64From(terminal.times), arena.f64From(terminal.status)];
    return fitGehan({ x: arena.matrixFrom(columns), y, status, weights: arena.f64From(weights) }).coefficients;
  });

function findRoots([terminal, linRobinsWei, pengFine]: Equations): Root[] {
  const start = gehanStart(terminal.problem);
  const first = findRoot(terminal, start, start);
  const eta = first.slopes;
  const pairwise = findRoot(pengFine, eta, eta);
  const fewest = fewestKept(linRobinsWei.moveTo(pairwise.slopes, eta).kept, eta.length);
  return [first, findRoot(linRobinsWei, pairwise.slopes, eta, fewest), pairwise];
}

/** J is block triangular: each function depends on its own slopes and on eta. */
function inverseSlope(equations: Equations, roots: readonly Solved[]): Rows {
  const [{ slopes: eta, tangent: first }] = roots;
  const k = eta.length;
  const blocks = roots.map(({ slopes, tangent: { inverse } }, e) => {
    const row: Rows[] = roots.map((_, f) => (f === e ? inverse : zeroMatrix(k)));
    if (e === 0) return row;
    const across = slopeOf(equations[e].problem, (b) => equations[e].moveTo(slopes, b).score(), eta, first.width);
    return row.with(0, scaleMatrix(multiply(multiply(inverse, across), first.inverse), -1));
  });
  return makeMatrix(3 * k, 3 * k, (i, j) => blocks[Math.floor(i / k)][Math.floor(j / k)][i % k][j % k]);
}

/** Solves the three equations, unless their slopes are `fixed`, and linearises them there. */
export function solveProblem(problem: Problem, fixed?: readonly Slopes[]): Solution {
  return withArena((arena) => {
    const equations = equationsOf(arena, problem);
    const found = fixed?.map((slopes) => ({ slopes, converged: true, iterations: 0 })) ?? findRoots(equations);
    const eta = found[0].slopes;
    const parts = arena.f64(3 * problem.whitened.length);
    const roots = found.map((root, e): Solved => {
      const tangent = tangentAt(equations[e], root.slopes, eta);
      const martingales = logRankFor(equations, e).moveTo(root.slopes, eta).sum.martingales.read();
      const equation = equations[e].moveTo(root.slopes, eta);
      parts.write(equation.parts(), e * problem.whitened.length);
      return { ...root, tangent, martingales, score: equation.score(), kept: equation.kept };
    });
    return {
      roots,
      parts: parts.read(),
      meat: gram(parts, problem.rows.length, arena.f64From(problem.weights.map((weight) => 1 / weight))),
      gain: multiply(kronecker(identity(3), problem.toSlopes), inverseSlope(equations, roots)),
    };
  });
}

export const sandwichOf = ({ gain, meat }: Solution): number[][] => sandwich(gain, meat);

/** A replicate is a whole new fit, its weights on the two estimates included. */
export const semiCompetingEstimator: Estimator<{ readonly data: Observations; readonly method: Method }> = {
  name: "semiCompetingAft",
  setUp:
    (_, { data, method }) =>
    (request) => {
      const weights = request.weights.read();
      const drawn = request.areCounts
        ? takeObservations(data, repeatedRows(request).rows)
        : takeObservations(
            { ...data, weights },
            sequence(weights.length).filter((i) => weights[i] > 0),
          );
      const solution = solveProblem(poseProblem(drawn, method));
      const { roots } = solution;
      const covariance = sandwichOf(solution);
      const chosen = weightsOf(roots, covariance).weights[method.estimator];
      return isReliable(roots, chosen) ? combine(roots, covariance, chosen) : undefined;
    },
};
