// Resistant GEE (Preisser 1995, chapter 4): u = w r - c takes the place of the Pearson residual.
import { MidrankError } from "../../error";
import { addMatrices, scaleMatrix } from "../../numeric/matrix";
import { invert } from "../../numeric/solve";
import { rowForms, scaleRows } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { coreKernels } from "../../wasm/generated/core";
import { tooFewPairs } from "../correlation/moments";
import { FAMILIES } from "../families";
import type { Equations } from "../gee/equations";
import { meanSquare, parameterEstimator, type Weighting } from "../gee/weighting";
import { clusterOfRows } from "../layout";
import type { Nuisance } from "../problem";
import { EXPECTATIONS, type RowMoments, type WeightFunction } from "./expectations";
import type { ResistanceSpec } from "./options";

export interface Downweighting extends Weighting {
  /** w and g, by sorted row. */
  readonly weights: F64s;
  readonly slopes: F64s;
  tuning(): number;
}

interface Rows extends RowMoments {
  readonly weights: F64s;
}

/** Writes u = w r - c. */
function downweight(target: F64s, { means, n }: Equations, { weights, centers }: Rows): void {
  coreKernels().addMultiple(scaleRows(target, means.residuals, weights), centers, n, -1);
}

/** The weighting in which each row's u depends on its own response alone. `update` writes `rows`. */
function rowwise(
  arena: Arena,
  equations: Equations,
  rows: Rows,
  update: (nuisance: Nuisance) => void,
): Omit<Downweighting, "tuning"> {
  const { n, size, z, a, frequencies } = equations;
  const spare = arena.f64(n * size);
  const { weights, slopes, spreads } = rows;
  const [residuals, excess, sloped] = [arena.f64(n), arena.f64(n), arena.f64(n * size)];
  return {
    residuals,
    weights,
    slopes,
    weigh(nuisance) {
      update(nuisance);
      downweight(residuals, equations, rows);
    },
    estimatePhi: () => meanSquare(equations, residuals, coreKernels().dotProduct(spreads, frequencies, n) - size),
    estimateParameters: parameterEstimator(arena, equations, { name: "liang-zeger", residuals, factors: slopes }),
    slopedDesign: () => scaleRows(sloped, z, slopes),
    modelMiddle(phi) {
      // G R G, with its diagonal raised from g^2 to b^2.
      equations.correlation.correlate(spare.copyFrom(scaleRows(sloped, a, slopes)));
      const shared = equations.product(sloped, spare);
      coreKernels().addMultiple(scaleRows(excess, slopes, slopes), spreads, n, -1);
      return scaleMatrix(addMatrices(shared, equations.product(a, scaleRows(spare, a, excess)), -1), phi);
    },
  };
}

function mallows(arena: Arena, equations: Equations, spec: ResistanceSpec): Downweighting {
  const { n, size, z, a, clusters } = equations;
  const [weights, spreads, ones, totals] = [arena.f64(n), arena.f64(n), arena.f64(n).fill(1), arena.f64(clusters)];
  const clusterOf = spec.downweight === "cluster" ? arena.i32From(clusterOfRows(equations.problem.layout)) : undefined;
  const tuning = (): number => spec.tuning ?? (3 * size) / (clusterOf ? equations.clusterTotal : equations.rowTotal);
  const update = ({ parameters }: Nuisance): void => {
    equations.linearize(parameters);
    const inverse = invert(equations.product(a, z));
    if (!inverse) throw new MidrankError("singular", "The leverages of this fit are not defined. Use fewer terms.");
    rowForms(weights, z, inverse, a);
    if (clusterOf) coreKernels().gatherValues(weights, equations.sumByCluster(totals, weights, ones), clusterOf, n);
    clusteredKernels().writeDownweights(weights, weights, n, 1, spec.weightFunction === "huber", tuning());
    scaleRows(spreads, weights, weights);
  };
  return { ...rowwise(arena, equations, { weights, centers: arena.f64(n), slopes: weights, spreads }, update), tuning };
}

function schweppe(arena: Arena, equations: Equations, weight: WeightFunction): Downweighting {
  const { n, means, problem } = equations;
  const { family } = problem.response;
  const rows = { weights: arena.f64(n), centers: arena.f64(n), slopes: arena.f64(n), spreads: arena.f64(n) };
  const expect = EXPECTATIONS[family](arena, means, weight, rows);
  const update = (nuisance: Nuisance): void => {
    const phi = FAMILIES[family].isCount ? 1 : (problem.phi ?? nuisance.phi);
    const factor = phi > 0 ? 1 / Math.sqrt(phi) : 0;
    clusteredKernels().writeDownweights(rows.weights, means.residuals, n, factor, weight.isHuber, weight.tuning);
    expect(phi);
  };
  return { ...rowwise(arena, equations, rows, update), tuning: () => weight.tuning };
}

/** Appendix 5: G and the covariance of u are 2 by 2 in each pair, and phi is 1. */
function schweppePairs(arena: Arena, equations: Equations, { isHuber, tuning }: WeightFunction): Downweighting {
  const kernels = clusteredKernels();
  const { n, size, offsets, clusters, z, a, frequencies } = equations;
  const spare = arena.f64(n * size);
  const { means, complements, residuals: pearson } = equations.means;
  const [moments, residuals, sums] = [arena.f64(6 * n), arena.f64(n), arena.f64(4)];
  const [weights, centers, slopes, crossSlopes, spreads, crossSpreads] = [0, 1, 2, 3, 4, 5].map((j) =>
    moments.column(j, n),
  );
  const multiply = (x: F64s, own: F64s, partner: F64s): F64s => {
    scaleRows(spare, x, own);
    for (let j = 0; j < size; j++) kernels.addPartners(spare.column(j, n), x.column(j, n), partner, offsets, clusters);
    return spare;
  };
  const admit = (parameters: readonly number[]): number[] =>
    parameters.map((alpha) => Math.max(sums.get(2), Math.min(alpha, sums.get(3))));
  return {
    residuals,
    weights,
    slopes,
    admit,
    tuning: () => tuning,
    weigh({ parameters }) {
      kernels.sumPairProducts(sums, means, complements, pearson, frequencies, offsets, clusters, isHuber, tuning);
      const [alpha = 0] = admit(parameters);
      kernels.pairMoments(moments, means, complements, pearson, n, offsets, clusters, alpha, isHuber, tuning);
      downweight(residuals, equations, { weights, centers, slopes, spreads });
    },
    estimatePhi: () => 1,
    estimateParameters: (_, near) =>
      near.map(() => {
        if (!(sums.get(1) > size)) throw tooFewPairs("within clusters", sums.get(1));
        return sums.get(0) / (sums.get(1) - size);
      }),
    slopedDesign: () => multiply(z, slopes, crossSlopes),
    modelMiddle: (phi) => scaleMatrix(equations.product(a, multiply(a, spreads, crossSpreads)), phi),
  };
}

export function resistantWeighting(arena: Arena, equations: Equations, spec: ResistanceSpec): Downweighting {
  if (spec.resistant === "mallows") return mallows(arena, equations, spec);
  const isHuber = spec.weightFunction === "huber";
  const usual = isHuber ? 1.345 : 3;
  return spec.downweight === "cluster"
    ? schweppePairs(arena, equations, { isHuber, tuning: spec.tuning ?? usual * usual })
    : schweppe(arena, equations, { isHuber, tuning: spec.tuning ?? usual });
}
