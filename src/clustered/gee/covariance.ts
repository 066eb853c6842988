// The covariance estimators, in the coordinates of the design's orthonormal basis.
import { MidrankError } from "../../error";
import {
  fromColumnMajor,
  makeVector,
  matrixVector,
  type Rows,
  sandwich,
  scaleMatrix,
  symmetrize,
  transpose,
} from "../../numeric/matrix";
import { cholesky } from "../../numeric/solve";
import { mapEigenvalues } from "../../numeric/spectral";
import { cross, gram, multiplyTall, scaleRows } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { coreKernels } from "../../wasm/generated/core";
import type { GeeVariance } from "../problem";
import type { Equations } from "./equations";
import type { Solution, Solver } from "./solver";

/** When less than this is left of the information in some direction, the deleted rows alone determine it. */
export const LEAST_REMAINDER = 1e-10;
/** Up to this leverage a cluster's correction is a short series. The leverages add up to p, so at most 2p exceed it. */
const SERIES_LEVERAGE = 0.5;

/** Z and A in the basis where H is the identity. */
export interface Normalized {
  /** Takes coordinates in that basis to those in the design's. */
  readonly root: number[][];
  readonly z: F64s;
  readonly a: F64s;
  /** h, by row. */
  readonly leverages: F64s;
  /** a'z over the sorted rows from `start` up to `end`. */
  information(start: number, end: number): number[][];
}

export function normalize(arena: Arena, equations: Equations, bread: Rows): Normalized {
  const { n, size } = equations;
  const root = cholesky(bread, 0);
  if (!root) throw new MidrankError("singular", "The fit's information matrix is singular. Use fewer terms.");
  const z = multiplyTall(arena.f64(n * size), equations.z, root);
  const a = equations.a === equations.z ? z : multiplyTall(arena.f64(n * size), equations.a, root);
  const [leverages, products, square] = [arena.f64(n), arena.f64(n), arena.f64(size * size)];
  for (let j = 0; j < size; j++)
    coreKernels().addMultiple(leverages, scaleRows(products, z.column(j, n), a.column(j, n)), n, 1);
  const information = (start: number, end: number): number[][] => {
    clusteredKernels().rangeInformation(square, a, z, n, size, start, end);
    return fromColumnMajor(square.toArray(), size);
  };
  return { root, z, a, leverages, information };
}

type Estimate = (arena: Arena, solver: Solver, solution: Solution) => number[][];

const plainSandwich: Estimate = (arena, { equations, weighting }, { bread }) => {
  const { clusters, size, a, clusterFrequencies } = equations;
  const scores = equations.sumByCluster(arena.f64(clusters * size), a, weighting.residuals);
  // The bread goes in first: near separation it is so large that the other order loses positive definiteness.
  return gram(multiplyTall(arena.f64(clusters * size), scores, transpose(bread)), clusters, clusterFrequencies);
};

/** The sandwich of the scores (I - N_i)^-power U_i. */
function inflatedSandwich(arena: Arena, { equations }: Solver, { bread }: Solution, power: number): number[][] {
  const { n, size, clusters, offsets, means, clusterFrequencies } = equations;
  const { root, z, a, leverages, information } = normalize(arena, equations, bread);
  const scores = equations.sumByCluster(arena.f64(clusters * size), a, means.residuals);
  const totals = equations.sumByCluster(arena.f64(clusters), leverages, arena.f64(n).fill(1));
  const work = arena.f64(2 * size);
  clusteredKernels().inflateScores(scores, a, z, n, size, offsets, clusters, totals, SERIES_LEVERAGE, power, work);
  const inflation = (value: number): number =>
    1 - value < LEAST_REMAINDER ? 0 : 1 / (power === 1 ? 1 - value : Math.sqrt(1 - value));
  for (let c = 0; c < clusters; c++) {
    if (!(totals.get(c) > SERIES_LEVERAGE)) continue;
    const correction = mapEigenvalues(information(offsets.get(c), offsets.get(c + 1)), inflation);
    const score = makeVector(size, (j) => scores.get(j * clusters + c));
    for (const [j, value] of matrixVector(correction, score).entries()) scores.set(j * clusters + c, value);
  }
  return sandwich(root, gram(scores, clusters, clusterFrequencies));
}

/** Every cluster has the same m occasions, so a column is an m by K matrix. The smaller of its two products is formed. */
const pooledSandwich: Estimate = (arena, { equations }, { bread }) => {
  const { n, size, clusters, means, frequencies } = equations;
  const occasions = n / clusters;
  const roots = arena.f64From(frequencies.read().map(Math.sqrt));
  const spare = arena.f64(n * size);
  const a = multiplyTall(arena.f64(n * size), scaleRows(spare, equations.a, roots), transpose(bread));
  const residuals = scaleRows(roots, means.residuals, roots);
  let middle: number[][];
  if (occasions > clusters) {
    const scores = arena.f64(clusters * clusters * size);
    coreKernels().crossProduct(scores, residuals, occasions, clusters, a, clusters * size);
    middle = gram(scores, clusters * clusters);
  } else {
    const [byOccasion, pooled] = [arena.f64(n), arena.f64(occasions * occasions)];
    for (let i = 0; i < n; i++)
      byOccasion.set((i % occasions) * clusters + Math.floor(i / occasions), residuals.get(i));
    coreKernels().gramMatrix(pooled, byOccasion, clusters, occasions);
    coreKernels().multiplyMatrix(spare, pooled, occasions, occasions, a, clusters * size);
    middle = cross(a, spare, n);
  }
  return scaleMatrix(symmetrize(middle), 1 / equations.clusterTotal);
};

export const VARIANCES: Readonly<Record<GeeVariance, { readonly label: string; readonly estimate: Estimate }>> = {
  model: {
    label: "model-based",
    estimate: (_, { weighting, problem }, { bread, nuisance }) =>
      sandwich(bread, weighting.modelMiddle(problem.phi ?? nuisance.phi)),
  },
  sandwich: { label: "sandwich", estimate: plainSandwich },
  "mancl-derouen": { label: "Mancl-DeRouen", estimate: (...call) => inflatedSandwich(...call, 1) },
  "kauermann-carroll": { label: "Kauermann-Carroll", estimate: (...call) => inflatedSandwich(...call, 0.5) },
  pan: { label: "Pan", estimate: pooledSandwich },
};

/** The covariance of the coordinates. `solver` stands at `solution`. */
export function coordinateCovariance(
  solver: Solver,
  solution: Solution,
  variance = solver.problem.variance,
): number[][] {
  const { bread, nuisance } = solution;
  if (variance === "model" && solver.weighting !== solver.downweighting) {
    return scaleMatrix(symmetrize(bread), solver.problem.phi ?? nuisance.phi);
  }
  solver.equations.linearize(nuisance.parameters);
  return withArena((arena) => VARIANCES[variance].estimate(arena, solver, solution));
}
