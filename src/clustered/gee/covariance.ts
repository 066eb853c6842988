// The covariance estimators, in the coordinates of the design's orthonormal basis.
import { sandwich, scaleMatrix, symmetrize, transpose } from "../../numeric/matrix";
import { cross, gram, multiplyTall, scaleRows } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { GeeVariance } from "../problem";
import { inflatedScores, normalize } from "../scores";
import type { Solution, Solver } from "./solver";

type Estimate = (arena: Arena, solver: Solver, solution: Solution) => number[][];

const plainSandwich: Estimate = (arena, { equations, weighting }, { bread }) => {
  const { clusters, size, a, clusterFrequencies } = equations;
  const scores = equations.sumByCluster(arena.f64(clusters * size), a, weighting.residuals);
  // The bread goes in first: near separation it is so large that the other order loses positive definiteness.
  return gram(multiplyTall(arena.f64(clusters * size), scores, transpose(bread)), clusters, clusterFrequencies);
};

/** The sandwich of the scores (I - N_i)^-power U_i. */
function inflatedSandwich(arena: Arena, { equations }: Solver, { bread }: Solution, power: number): number[][] {
  const { clusters, offsets, means, clusterFrequencies } = equations;
  const normalized = normalize(arena, equations, bread);
  const scores = inflatedScores(arena, normalized, means.residuals, offsets, power);
  return sandwich(normalized.root, gram(scores, clusters, clusterFrequencies));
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
