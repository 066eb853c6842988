// Iteratively reweighted least squares (Nelder and Wedderburn 1972), on an orthonormal design.
import { MidrankError } from "../../error";
import { addVectors, dot, matrixVector } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { crossVector, gram, scaleRows } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { coreKernels } from "../../wasm/generated/core";
import type { Means } from "../means";
import type { Endpoint, Outcome, Stopping } from "../problem";

export const MAX_HALVINGS = 40;
/** A fitted probability or count this near the end of its range is taken to be there. */
const EDGE = 1e-10;

export interface ScoringSettings extends Stopping {
  /** In the coordinates of the design. By default the responses themselves give the first means. */
  readonly start?: readonly number[];
  /** How often each row counts. Default once. */
  readonly frequencies?: F64s;
}

interface Step {
  readonly bread: number[][];
  readonly step: number[];
  /** The fall in deviance that the step promises. */
  readonly decrement: number;
}

class Scoring {
  private readonly n: number;
  private readonly point: F64s;
  private readonly first: F64s;
  private readonly second: F64s;
  private readonly rows: number;

  constructor(
    arena: Arena,
    private readonly means: Means,
    private readonly q: F64s,
    private readonly frequencies?: F64s,
  ) {
    this.n = means.n;
    this.point = arena.f64(q.length / means.n);
    this.first = arena.f64(means.n);
    this.second = arena.f64(means.n);
    this.rows = frequencies ? coreKernels().sumValues(frequencies, means.n) : means.n;
  }

  private counted(values: F64s): F64s {
    return this.frequencies ? scaleRows(this.first, values, this.frequencies) : values;
  }

  moveTo(coordinates: readonly number[]): boolean {
    return this.means.moveTo(this.q, this.point.write(coordinates));
  }

  deviance(): number {
    const total = this.means.deviance(this.second);
    return this.frequencies ? coreKernels().dotProduct(this.second, this.frequencies, this.n) : total;
  }

  meanSquare(): number {
    const { residuals } = this.means;
    return coreKernels().dotProduct(this.counted(residuals), residuals, this.n) / this.rows;
  }

  /** The regression of `residuals` on Z; `undefined` if Z has lost its rank. */
  regress(residuals = this.means.residuals): Step | undefined {
    const slopes = this.counted(this.means.slopes);
    const score = crossVector(this.q, scaleRows(this.second, residuals, slopes));
    const bread = invertSymmetric(gram(this.q, this.n, scaleRows(this.second, this.means.slopes, slopes)));
    const step = bread && matrixVector(bread, score);
    return bread && step && { bread, step, decrement: dot(step, score) };
  }

  /** The most that a step changes a linear predictor. */
  movement(step: readonly number[]): number {
    coreKernels().multiplyVector(this.second, this.q, this.n, step.length, this.point.write(step));
    return coreKernels().largestMagnitude(this.second, this.n);
  }

  /** A first fit inside the family's range: that to the responses, drawn towards a constant mean if it must be. */
  begin(): readonly number[] | undefined {
    const [kernels, { means, n }] = [coreKernels(), this];
    const { family, link, y, weights, linear, offset } = means;
    const average = kernels.dotProduct(y, weights, n) / kernels.sumValues(weights, n);
    const constant = clusteredKernels().applyLink(link, average);
    clusteredKernels().startingPredictors(family, link, y, weights, n, constant, linear);
    if (!means.update()) return undefined;
    kernels.addMultiple(linear, offset, n, -1);
    kernels.addMultiple(scaleRows(linear, linear, means.slopes), means.residuals, n, 1);
    const fitted = this.regress(linear)?.step;
    if (fitted && this.moveTo(fitted)) return fitted;

    kernels.addMultiple(linear.fill(constant), offset, n, -1);
    const level = crossVector(this.q, linear);
    return this.moveTo(level) ? level : undefined;
  }
}

function noStart(isGiven: boolean): MidrankError {
  return isGiven
    ? new MidrankError(
        "invalid-option",
        'Option "start" gives means outside the range of the family and link, or at its very end. Try other values.',
      )
    : new MidrankError(
        "not-converged",
        'No starting values were found that keep every mean in the range of the family and link. Give "start", or use the default link.',
      );
}

/** Whether a step of `size` standard errors is small enough, or is as small as rounding will let it get. */
export function isNegligible(size: number, previous: number, limit: number): boolean {
  return !(size > limit) || (size >= previous && size < 1e-6);
}

/** The largest step that counts as none, in standard errors. */
export function stepLimit(roundingSquares: number, phi: number, tolerance: number): number {
  return phi > 0 ? Math.max(tolerance, Math.sqrt(roundingSquares / phi)) : Infinity;
}

/** Takes the step, halved until it stays in range and lowers the deviance. */
function search(
  scoring: Scoring,
  from: { readonly coordinates: readonly number[]; readonly deviance: number; readonly share: number },
  { step, decrement }: Step,
  rounding: number,
): typeof from | undefined {
  // A fall this small is lost in the rounding of the deviance: go on as the last step did.
  const isBlind = decrement < 1e-9 * from.deviance + rounding;
  let share = isBlind ? from.share : 1;
  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++, share /= 2) {
    const coordinates = addVectors(from.coordinates, step, share);
    if (!scoring.moveTo(coordinates)) continue;
    const deviance = isBlind ? from.deviance : scoring.deviance();
    if (deviance <= from.deviance) return { coordinates, deviance, share };
  }
  return undefined;
}

function climb(scoring: Scoring, means: Means, first: readonly number[], settings: ScoringSettings): Endpoint {
  const { start, tolerance, maxIterations } = settings;
  let next = scoring.regress();
  if (!next) throw noStart(start !== undefined);
  let at = { coordinates: first, deviance: scoring.deviance(), share: 1 };
  let [previousSize, previousMovement] = [Infinity, Infinity];
  for (let iterations = Number(!start); ; iterations++) {
    const { coordinates } = at;
    const { bread, step, decrement }: Step = next;
    const end = (outcome: Outcome): Endpoint => ({ coordinates, bread, step, iterations, outcome });
    // Towards a finite estimate the steps shrink fast. Under separation they keep their length, while the
    // standard errors grow.
    const edge = means.distanceToEdge("unbounded");
    const movement = edge < 1e-3 ? scoring.movement(step) : 0;
    const isGrowing = movement > Math.max(0.01, 0.8 * previousMovement);
    if (isGrowing && edge < EDGE && decrement < 1e-7) return end("separated");
    // Overdispersion must not make the steps towards an edge look small.
    const phi = Math.min(scoring.meanSquare(), edge < Infinity ? 1 : Infinity);
    const rounding = means.roundingSquares();
    const size = Math.sqrt(decrement / phi);
    if (!isGrowing && isNegligible(size, previousSize, stepLimit(rounding, phi, tolerance))) return end("converged");
    if (iterations >= maxIterations) return end("exhausted");

    const moved = search(scoring, at, next, means.devianceRounding(rounding, at.deviance));
    next = moved && scoring.regress();
    if (!moved || !next) {
      scoring.moveTo(coordinates);
      return end(isGrowing && edge < 1e-7 ? "separated" : "stalled");
    }
    [at, previousSize, previousMovement] = [moved, size, movement];
  }
}

/** Maximises the quasi-likelihood over the span of `q`, and leaves `means` at the result. */
export function fisherScoring(means: Means, q: F64s, settings: ScoringSettings): Endpoint {
  return withArena((arena) => {
    const { start, frequencies } = settings;
    const scoring = new Scoring(arena, means, q, frequencies);
    const first = start ? scoring.moveTo(start) && start : scoring.begin();
    if (!first) throw noStart(start !== undefined);
    return climb(scoring, means, first, settings);
  });
}
