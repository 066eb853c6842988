// The four stages of Chen, Li, Liang and Wang (2015), on numbers alone.
import { quote } from "../../../data/messages";
import { MidrankError } from "../../../error";
import { diagonal, dot, matrixVector } from "../../../numeric/matrix";
import { gram } from "../../../numeric/tall";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import type { SingleIndexProblem } from "../problem";
import { normalized, original, type Position, tangentsOf, type Units } from "../standardized";
import { type BandwidthPathPoint, chooseBandwidth } from "./bandwidth";
import { chooseParameters } from "./correlation";
import { Equations, type Uncertainty } from "./equations";
import { constantVariance, type ErrorVariance, smoothVariance } from "./error-variance";
import { type Minimum, ProfileSearch } from "./profile";
import { type Root, solveEquations } from "./solver";
import { Surface } from "./surface";

/** The bandwidth of the fit that cross-validation starts from. */
const PILOT_BANDWIDTH = 1;
/** A standardized column whose mean square is below this is rounding error. */
const NEGLIGIBLE = 1e-20;

interface FirstStage {
  readonly profile: Minimum;
  readonly bandwidth: number;
  readonly path?: readonly BandwidthPathPoint[];
}

/** All is in standardized units, with the rows sorted. */
export interface Solution extends FirstStage, Root, Uncertainty {
  readonly units: Units;
  readonly variance: ErrorVariance;
  /** Of the correlation. */
  readonly parameters: readonly number[];
  readonly index: Float64Array;
  readonly residuals: Float64Array;
  readonly isExact: boolean;
}

function firstStage(arena: Arena, surface: Surface, problem: SingleIndexProblem): FirstStage {
  const search = new ProfileSearch(arena, surface, problem);
  const start = problem.start && normalized(matrixVector(surface.units.index.backward, normalized(problem.start)));
  const minimize = (bandwidth: number): Minimum =>
    start ? search.descend(start, bandwidth) : search.search(bandwidth);
  if (problem.bandwidth) return { profile: minimize(problem.bandwidth), bandwidth: problem.bandwidth };
  const pilot = minimize(PILOT_BANDWIDTH);
  const { smoother, index, partial } = surface.moveTo(pilot);
  const { bandwidth, path } = chooseBandwidth(smoother, index, partial);
  return { profile: search.descend(pilot.direction, bandwidth), bandwidth, path };
}

/** The rounding error of the response, as a standardized mean square. */
function roundingLevel({ response: { center, scale } }: Units): number {
  const error = (Number.EPSILON * center) / scale;
  return NEGLIGIBLE + error * error;
}

/** Rounding error in a column of L would pass for information, since M is inverted whatever its scale. */
function requireInformation({ n, size, units }: Surface, columns: F64s, { z, names }: SingleIndexProblem): void {
  const squares = diagonal(gram(columns.part(0, n * size), n));
  const lost = squares.findIndex((sum, j) => sum <= n * (j < z.length ? NEGLIGIBLE : roundingLevel(units)));
  if (lost < 0) return;
  throw new MidrankError(
    "singular",
    lost < z.length
      ? `Column ${quote(names[lost])} cannot be told apart from the link. Remove it, or use a larger bandwidth.`
      : "The link is flat, so the direction of the index is not determined. Fit a linear model instead.",
  );
}

/** theta and -theta are one model. The first entry that is not 0 is made positive, unless theta is to stay `near` another. */
function oriented(units: Units, position: Position, near?: readonly number[]): Position {
  const { slopes, direction } = position;
  const side = near
    ? dot(direction, matrixVector(units.index.backward, near))
    : original(units, position).theta.find((value) => value !== 0);
  return { slopes, direction: Number(side) < 0 ? direction.map((value) => -value) : direction };
}

export function estimateSingleIndex(problem: SingleIndexProblem, near?: readonly number[]): Solution {
  return withArena((arena) => {
    const surface = new Surface(arena, problem);
    const { n, size, units } = surface;
    const { profile, bandwidth, path } = firstStage(arena, surface, problem);
    const columns = arena.f64(n * (size + 1));
    const linearize = (position: Position, tangents = tangentsOf(position.direction)): F64s =>
      surface.linearize(position, tangents, bandwidth, columns);
    const pilotResiduals = linearize(profile).column(size, n).read();
    requireInformation(surface, columns, problem);

    const isExact = profile.loss <= n * roundingLevel(units);
    const isSmooth = problem.errorVariance === "smooth" && !isExact;
    const variance = isSmooth ? smoothVariance(problem, pilotResiduals) : constantVariance(problem, pilotResiduals);
    const equations = new Equations(
      arena,
      isExact ? { ...problem, correlation: "independence" } : problem,
      variance.byRow,
    );
    const criterion = (trial: readonly number[]): number => equations.generalizedVariance(columns, trial);
    const parameters = isExact ? [] : (problem.parameters ?? chooseParameters(problem.correlation, criterion));
    equations.correlation.set(parameters);

    // When the errors are minute, the rounding of the residuals sets a limit.
    const tolerance = Math.max(problem.tolerance, (1e-14 * n) / Math.sqrt(profile.loss));
    const root: Root =
      isExact || problem.estimator === "profile"
        ? { position: profile, iterations: profile.iterations, outcome: profile.converged ? "converged" : "exhausted" }
        : solveEquations(
            (...at) => equations.sums(surface.linearize(...at, bandwidth, columns)),
            profile,
            tolerance,
            problem.maxIterations,
          );
    const position = oriented(units, root.position, near);
    return {
      ...{ ...root, position, bandwidth, path, units, variance, parameters, isExact },
      ...equations.uncertainty(linearize(position)),
      profile: { ...profile, ...oriented(units, profile, near) },
      index: surface.index.read(),
      residuals: columns.column(size, n).read(),
    };
  });
}
