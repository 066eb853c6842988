// The first step: the confounded variable on the instruments, and the control function that follows from it.
import { fisherScoring } from "../../clustered/glm/scoring";
import { Means } from "../../clustered/means";
import { quote } from "../../data/messages";
import { MidrankError } from "../../error";
import { designBasis } from "../../numeric/design-basis";
import { maximum, minimum } from "../../numeric/extremes";
import { matrixVector } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { gram, multiplyTall, scaleRows } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { censoringKernels } from "../../wasm/generated/censoring";
import type { FirstStageProblem } from "./problem";
import type { FirstStageModel } from "./types";

const MODELS = {
  linear: { code: 0, family: "gaussian", link: "identity" },
  logit: { code: 1, family: "binomial", link: "logit" },
  probit: { code: 2, family: "binomial", link: "probit" },
} as const;

const STOPPING = { tolerance: 1e-10, maxIterations: 100 };

/** For each row: V, its slope in the first stage's index, and that stage's score and information for the index. */
export type Controls = Readonly<Record<"values" | "slopes" | "scores" | "information", F64s>>;

export function controlsAt(arena: Arena, model: FirstStageModel, z: F64s, index: F64s): Controls {
  const n = z.length;
  const block = arena.f64(4 * n);
  censoringKernels().writeControls(MODELS[model].code, z, index, n, block);
  const [values, slopes, scores, information] = [0, 1, 2, 3].map((j) => block.column(j, n));
  return { values, slopes, scores, information };
}

export interface FirstStageEstimate {
  readonly coefficients: number[];
  readonly controls: Controls;
  /** The design's orthonormal basis, and the map from coordinates in it to coefficients. */
  readonly q: F64s;
  readonly transform: number[][];
  /** Each row's influence on those coordinates, times its weight. */
  readonly influence: F64s;
}

function range(values: Float64Array): number {
  return maximum(values) - minimum(values);
}

export function estimateFirstStage(
  arena: Arena,
  { model, z, name, design }: FirstStageProblem,
  weights: Float64Array,
): FirstStageEstimate {
  const { q, transform } = designBasis(arena, design);
  const means = new Means(arena, { ...MODELS[model], y: z, weights });
  const { coordinates, outcome } = fisherScoring(means, q, STOPPING);
  const controls = controlsAt(arena, model, means.y, means.linear);
  const weighted = (values: F64s): F64s => scaleRows(arena.f64(design.n), values, means.weights);
  const bread = invertSymmetric(gram(q, design.n, weighted(controls.information)));
  if (outcome === "separated") {
    throw new MidrankError(
      "degenerate",
      `The ${model} first stage shows separation: it predicts ${quote(name)} with certainty for some rows, as when no control is treated. Use firstStage: "linear".`,
    );
  }
  if (outcome !== "converged" || !bread) {
    throw new MidrankError(
      "not-converged",
      `The ${model} first stage did not converge. Use fewer instruments, or another "firstStage".`,
    );
  }
  if (!(range(controls.values.read()) > 1e-9 * range(z))) {
    throw new MidrankError(
      "singular",
      `The instruments and covariates determine ${quote(name)} exactly, so nothing in it is confounded. Leave out "endogenous".`,
    );
  }
  const influence = multiplyTall(arena.f64(q.length), q, bread);
  scaleRows(influence, influence, weighted(controls.scores));
  return { coefficients: matrixVector(transform, coordinates), controls, q, transform, influence };
}
