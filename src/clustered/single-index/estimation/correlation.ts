// The working correlations of the model, and the search for their parameters.

import { minimize } from "../../../numeric/calculus/minimize";
import { nelderMead } from "../../../numeric/calculus/nelder-mead";
import { makeVector } from "../../../numeric/matrix";
import type { Arena } from "../../../wasm/arena";
import { continuousArma } from "../../correlation/arma";
import type { CorrelationName, Whitening } from "../../correlation/correlation";
import { STRUCTURES } from "../../correlation/structures";
import type { Layout } from "../../layout";
import type { SingleIndexCorrelation } from "../options";

interface Parameter {
  readonly name: "gamma" | "rho";
  readonly canBeOne?: boolean;
}

interface Form {
  readonly parameters: readonly Parameter[];
  setUp(arena: Arena, layout: Layout, gap: number): Whitening;
}

const setUpShared = (name: CorrelationName, arena: Arena, layout: Layout, gap?: number): Whitening =>
  STRUCTURES[name].setUp(arena, { name, gap }, layout);

export const FORMS: Readonly<Record<SingleIndexCorrelation, Form>> = {
  independence: { parameters: [], setUp: (...call) => setUpShared("independence", ...call) },
  exchangeable: { parameters: [{ name: "gamma" }], setUp: (...call) => setUpShared("exchangeable", ...call) },
  "continuous-ar1": { parameters: [{ name: "rho" }], setUp: (...call) => setUpShared("continuous-ar1", ...call) },
  "continuous-arma11": { parameters: [{ name: "gamma", canBeOne: true }, { name: "rho" }], setUp: continuousArma },
};

export const needsTime = (name: SingleIndexCorrelation): boolean =>
  FORMS[name].parameters.some((parameter) => parameter.name === "rho");

/** The parameters for a unit of time that is `factor` times as long. */
export const inLongerUnit = (name: SingleIndexCorrelation, values: readonly number[], factor: number): number[] =>
  values.map((value, k) => (FORMS[name].parameters[k].name === "rho" ? value ** factor : value));

type Criterion = (parameters: readonly number[]) => number;

const gridOf = ({ canBeOne }: Parameter): number[] => [
  ...makeVector(10, (k) => k / 10),
  0.95,
  0.99,
  ...(canBeOne ? [1] : []),
];

function refineOne(criterion: Criterion, grid: readonly number[], start: number): number[] {
  const at = grid.indexOf(start);
  return [minimize((value) => criterion([value]), grid[at - 1] ?? start, grid[at + 1] ?? start, 1e-6).x];
}

/** The range is mirrored at its ends, where a simplex that was merely held back would collapse. */
function refineSeveral(criterion: Criterion, grids: readonly number[][], start: readonly number[]): number[] {
  const fold = (point: readonly number[]): number[] =>
    point.map((value, k) => {
      const top = Math.max(...grids[k]);
      return top - Math.abs((Math.abs(value) % (2 * top)) - top);
    });
  const edges = start.map((_, k) => start.map((value, j) => (j === k ? (value > 0.9 ? -0.015 : 0.04) : 0)));
  return fold(
    nelderMead((point) => criterion(fold(point)), start, edges, { tolerance: 1e-12, maxEvaluations: 400 }).point,
  );
}

/** The parameters that minimize `criterion`: the best point of a grid, refined. */
export function chooseParameters(name: SingleIndexCorrelation, criterion: Criterion): number[] {
  const grids = FORMS[name].parameters.map(gridOf);
  if (grids.length === 0) return [];
  const points = grids.reduce<number[][]>(
    (some, grid) => grid.flatMap((value) => some.map((point) => [...point, value])),
    [[]],
  );
  const values = points.map(criterion);
  const least = Math.min(...values);
  const best = points[values.indexOf(least)];
  const refined = grids.length === 1 ? refineOne(criterion, grids[0], best[0]) : refineSeveral(criterion, grids, best);
  return criterion(refined) < least ? refined : best;
}
