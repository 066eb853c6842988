// The fit runs on centred data of variance 1, with uncorrelated columns in z and in x. Any direction of length 1 then gives
// an index of standard deviation 1, and nothing depends on units or origins.

import { MidrankError } from "../../error";
import { largestMagnitude } from "../../numeric/extremes";
import {
  addMatrices,
  addVectors,
  dot,
  makeMatrix,
  makeVector,
  matrixVector,
  multiply,
  norm,
  outer,
  type Rows,
  scaleMatrix,
  transpose,
  type Vector,
} from "../../numeric/matrix";
import { orthonormalize, requireFullRank } from "../../numeric/orthonormal";
import { mapEigenvalues } from "../../numeric/spectral";
import { sum } from "../../numeric/sums";
import { crossVector, gram, multiplyTall } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";

/** beta and theta in standardized coordinates. */
export interface Position {
  readonly slopes: readonly number[];
  readonly direction: readonly number[];
}

export interface Unit {
  readonly center: number;
  readonly scale: number;
}

/** The standardized columns are (original - means) `forward`, and the centred originals are those times `backward`. */
export interface Axes {
  readonly means: readonly number[];
  readonly forward: number[][];
  readonly backward: number[][];
}

export interface Units {
  readonly response: Unit;
  readonly linear: Axes;
  readonly index: Axes;
}

/** That of rows repeated as often as their masses say. The columns should be roughly centred. */
function weightedCovariance(columns: F64s, masses: Float64Array): number[][] {
  return withArena((arena) => {
    const [weights, total] = [arena.f64From(masses), sum(masses)];
    const scatter = addMatrices(
      gram(columns, masses.length, weights),
      outer(crossVector(columns, weights)),
      -1 / total,
    );
    return scaleMatrix(scatter, 1 / (total - 1));
  });
}

/** In place. A constant keeps the scale 1. */
export function standardize(values: F64s, masses?: Float64Array): Unit {
  const [core, n] = [coreKernels(), values.length];
  const first = values.get(0);
  core.shiftAndScale(values, values, n, first, 1);
  const [shift, largest] = [core.sumValues(values, n) / n, core.largestMagnitude(values, n) || 1];
  core.shiftAndScale(values, values, n, shift, 1 / largest);
  const spread =
    Math.sqrt(masses ? weightedCovariance(values, masses)[0][0] : core.dotProduct(values, values, n) / (n - 1)) || 1;
  core.shiftAndScale(values, values, n, 0, 1 / spread);
  return { center: first + shift, scale: largest * spread };
}

/** In place. */
export function standardizeColumns(arena: Arena, columns: F64s, n: number, names: readonly string[]): Axes {
  const basis = orthonormalize(arena, columns, n, { center: true });
  requireFullRank(basis, names);
  const root = Math.sqrt(n - 1);
  coreKernels().shiftAndScale(columns, columns, columns.length, 0, root);
  return { means: basis.means, forward: scaleMatrix(basis.inverse, root), backward: scaleMatrix(basis.r, 1 / root) };
}

/** Changes standardized columns in place, so that it is under these masses that they are uncorrelated, with variance 1. */
export function reweighAxes(arena: Arena, columns: F64s, axes: Axes, masses: Float64Array): Axes {
  const covariance = weightedCovariance(columns, masses);
  const [root, inverseRoot] = [Math.sqrt, (value: number) => 1 / Math.sqrt(value)].map((map) =>
    mapEigenvalues(covariance, map),
  );
  if (!inverseRoot.flat().every(Number.isFinite))
    throw new MidrankError("singular", "The weights leave the index columns collinear.");
  multiplyTall(columns, arena.f64(columns.length).copyFrom(columns), inverseRoot);
  return { means: axes.means, forward: multiply(axes.forward, inverseRoot), backward: multiply(root, axes.backward) };
}

/** New rows on the fit's axes. */
export function onAxes(arena: Arena, columns: readonly Vector[], n: number, { means, forward }: Axes): F64s {
  const centred = arena.matrixFrom(columns);
  for (const [j, mean] of means.entries())
    coreKernels().shiftAndScale(centred.column(j, n), centred.column(j, n), n, mean, 1);
  return centred.length > 0 ? multiplyTall(arena.f64(centred.length), centred, forward) : centred;
}

/** Of length 1. The vector must not be zero. */
export function normalized(vector: readonly number[]): number[] {
  const largest = largestMagnitude(vector);
  const scaled = vector.map((value) => value / largest);
  const length = norm(scaled);
  return scaled.map((value) => value / length);
}

/** p rows of p - 1 orthonormal columns, orthogonal to `direction`: the rest of its Householder reflection. */
export function tangentsOf(direction: readonly number[]): number[][] {
  const mirror = direction.with(0, direction[0] + (direction[0] < 0 ? -1 : 1));
  const size = Math.abs(mirror[0]);
  return makeMatrix(
    mirror.length,
    mirror.length - 1,
    (i, j) => Number(i === j + 1) - (mirror[i] * mirror[j + 1]) / size,
  );
}

export const turned = (direction: readonly number[], tangents: Rows, step: Vector): number[] =>
  normalized(addVectors(direction, matrixVector(tangents, step)));

/** The position in the user's units. `index` takes the standardized index to x'theta. */
export function original(
  units: Units,
  { slopes, direction }: Position,
): { beta: number[]; theta: number[]; index: Unit } {
  const stretched = matrixVector(units.index.forward, direction);
  const theta = normalized(stretched);
  return {
    beta: matrixVector(units.linear.forward, slopes).map((value) => value * units.response.scale),
    theta,
    index: { center: dot(units.index.means, theta), scale: 1 / dot(stretched, theta) },
  };
}

/** beta and theta, without the theta of a single column, which is 1. */
export function coefficientsOf(units: Units, position: Position): number[] {
  const { beta, theta } = original(units, position);
  return theta.length > 1 ? [...beta, ...theta] : beta;
}

/** The derivative of the coefficients with respect to the slopes and to a step along the direction's tangents. */
export function coefficientJacobian(units: Units, position: Position): number[][] {
  const { theta, index } = original(units, position);
  const [d, free] = [position.slopes.length, theta.length - 1];
  const zeros = (count: number): number[] => makeVector(count, () => 0);
  const moves = transpose(multiply(units.index.forward, tangentsOf(position.direction)));
  const turns = transpose(moves.map((move) => addVectors(move, theta, -dot(move, theta))));
  return [
    ...scaleMatrix(units.linear.forward, units.response.scale).map((row) => [...row, ...zeros(free)]),
    ...scaleMatrix(turns, index.scale).map((row) => [...zeros(d), ...row]),
  ];
}
