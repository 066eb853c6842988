// Three estimates of the covariance of unsmoothed slopes. Each starts from the sandwich.
import { addVectors, makeVector, matrixVector, multiply, type Rows, symmetrize, transpose } from "../../numeric/matrix";
import { solveMatrix } from "../../numeric/solve";
import { Random } from "../../replicates/random";
import { withArena } from "../../wasm/arena";
import { equivariantRoot, type Linearization, linearize } from "../equations/linearization";
import type { AftEquation } from "./estimation/equation";
import { distanceIn, solveEquation } from "./estimation/search";
import type { AftVariance } from "./problem";

/** `undefined` if the data do not allow it. */
type CovarianceRule = (equation: AftEquation, b: readonly number[], sandwich: Linearization) => number[][] | undefined;

/** A solution this many standard errors away lies on some other branch of U. */
const FARTHEST = 20;

const crossProduct = (a: Rows, b: Rows): number[][] => multiply(transpose(a), b);

/** Huang (2002): how far b must move for U to change by one standard deviation, in each direction. */
const huang: CovarianceRule = (equation, b, sandwich) => {
  const moves: number[][] = [];
  for (const target of transpose(equivariantRoot(sandwich.variance))) {
    const sides = [1, -1].flatMap((sign) => {
      const excess = (point: readonly number[]): number[] => addVectors(equation.score(point), target, -sign);
      const start = addVectors(b, matrixVector(sandwich.gain, target), sign);
      const { point, found } = solveEquation(excess, sandwich, start, equation.problem);
      return found && distanceIn(sandwich, point, b) <= FARTHEST
        ? [b.map((value, j) => sign * (point[j] - value))]
        : [];
    });
    if (sides.length === 0) return undefined;
    moves.push(b.map((_, j) => sides.reduce((total, side) => total + side[j], 0) / sides.length));
  }
  return crossProduct(moves, moves);
};

/** Zeng and Lin (2008): the slope of U by least squares on normal shifts of b. */
const zengLin: CovarianceRule = (equation, b, { covariance, variance }) => {
  const { replicates, seed } = equation.problem;
  const root = equivariantRoot(covariance);
  const shifts = withArena((arena) => {
    const [random, normals] = [new Random(arena, seed), arena.f64(b.length)];
    return Array.from({ length: replicates }, (_, s) =>
      matrixVector(root, random.restart(s).fillNormal(normals).read()),
    );
  });
  const scores = shifts.map((shift) => equation.score(addVectors(b, shift)));
  const mean = makeVector(b.length, (j) => shifts.reduce((total, shift) => total + shift[j], 0) / replicates);
  const centered = shifts.map((shift) => addVectors(shift, mean, -1));
  const across = solveMatrix(crossProduct(centered, centered), crossProduct(centered, scores));
  if (!across) return undefined;
  return linearize(variance.length === b.length ? symmetrize(across) : transpose(across), variance)?.covariance;
};

export const COVARIANCE_RULES: Record<AftVariance, CovarianceRule> = {
  huang,
  sandwich: (_equation, _b, { covariance }) => covariance,
  "zeng-lin": zengLin,
};
