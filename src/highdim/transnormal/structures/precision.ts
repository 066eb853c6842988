// The graphical lasso, with the diagonal of the precision matrix left unpenalised.
import { withArena } from "../../../wasm/arena";
import { transnormalKernels } from "../../../wasm/generated/transnormal";
import {
  blockOf,
  identitySquare,
  inverseOf,
  largestOffDiagonal,
  linkedGroups,
  type Square,
  tryInverse,
  unitSymmetric,
  writeBlock,
} from "../square";
import { type Control, DEFAULT_TOLERANCE, type Effort, NO_EFFORT, slowest } from "./control";

export interface Precision {
  readonly precision: Square;
  readonly correlation: Square;
  /** Of the precision. */
  readonly logDeterminant: number;
}

/** The precision that the regressions of each variable on the rest imply, made symmetric. */
function assemble({ size, values: covariance }: Square, regressions: Float64Array): Square {
  const values = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    let variance = 1;
    for (let l = 0; l < size; l++) variance -= covariance[j * size + l] * regressions[j * size + l];
    values[j * (size + 1)] = 1 / variance;
    for (let l = 0; l < j; l++) {
      const [own, other] = [regressions[j * size + l] / variance, regressions[l * size + j] * values[l * (size + 1)]];
      values[j * size + l] = values[l * size + j] = own === 0 || other === 0 ? 0 : -0.5 * (own + other);
    }
  }
  return { size, values };
}

/** Rescales a precision so that its inverse has exactly a unit diagonal. Undefined if it is not positive definite. */
function standardized({ size, values }: Square): Precision | undefined {
  const found = tryInverse({ size, values });
  if (!found) return undefined;
  const covariance = found.inverse.values;
  const scales = Array.from({ length: size }, (_, j) => Math.sqrt(covariance[j * (size + 1)]));
  const scaled = new Float64Array(size * size);
  for (let j = 0; j < size; j++)
    for (let l = 0; l < size; l++) scaled[j * size + l] = values[j * size + l] * (scales[j] * scales[l]);
  return {
    precision: { size, values: scaled },
    correlation: unitSymmetric(size, (j, l) => covariance[j * size + l] / (scales[j] * scales[l])),
    logDeterminant: scales.reduce((total, scale) => total + 2 * Math.log(scale), found.logDeterminant),
  };
}

/** How far the inverse is from sample + lambda sign(precision), off the diagonal. */
function optimalityGap({ precision, correlation }: Precision, sample: Square, lambda: number): number {
  let largest = 0;
  for (let at = 0; at < sample.values.length; at++) {
    if (at % (sample.size + 1) === 0) continue;
    const [entry, gap] = [precision.values[at], correlation.values[at] - sample.values[at]];
    largest = Math.max(largest, entry === 0 ? Math.abs(gap) - lambda : Math.abs(gap - lambda * Math.sign(entry)));
  }
  return largest;
}

function unpenalized(correlation: Square): Precision {
  const { inverse, logDeterminant } = inverseOf(correlation);
  return { precision: inverse, correlation, logDeterminant: -logDeterminant };
}

/** Sweeps one connected block until it is optimal. `covariance` and `regressions` hold the start, and are updated. */
function solveBlock(
  sample: Square,
  lambda: number,
  covariance: Square,
  regressions: Square,
  control: Control,
): Precision & Effort {
  const { size } = sample;
  const tolerance = control.tolerance ?? DEFAULT_TOLERANCE;
  const start = { size, values: covariance.values.slice() };
  return withArena((arena) => {
    const kernels = transnormalKernels();
    const [observed, fitted, slopes] = [sample, covariance, regressions].map(({ values }) => arena.f64From(values));
    const work = arena.bytes(kernels.graphicalLassoBytes(size));
    let [goal, change] = [tolerance, 0.1 * lambda];
    for (let iterations = 1; ; iterations++) {
      change = kernels.sweepGraphicalLasso(
        observed,
        fitted,
        slopes,
        size,
        lambda,
        0.01 * Math.min(change, 0.1 * lambda),
        work,
      );
      control.onRound?.(iterations);
      const exhausted = iterations >= control.maxIterations || !(change > 1e-15);
      if (change > goal && !exhausted) continue;
      covariance.values.set(fitted.read());
      regressions.values.set(slopes.read());
      const found = standardized(assemble(covariance, regressions.values));
      const gap = found ? optimalityGap(found, sample, lambda) : Infinity;
      if (gap <= tolerance || exhausted)
        return { ...(found ?? unpenalized(start)), iterations, converged: gap <= tolerance };
      goal = change * Math.max(0.01, (0.5 * tolerance) / gap);
    }
  });
}

/**
 * Minimises tr(sample T) - log det T + lambda sum |T_jl| for a positive definite `sample`.
 * The returned function takes falling penalties, and starts each from the last.
 */
export function precisionSolver(sample: Square, control: Control): (lambda: number) => Precision & Effort {
  const { size } = sample;
  const regressions = { size, values: new Float64Array(size * size) };
  let last = { correlation: identitySquare(size), lambda: largestOffDiagonal(sample) };
  return (lambda) => {
    if (lambda === 0) return { ...unpenalized(sample), ...NO_EFFORT };
    // Drawing the last answer towards the sample keeps it positive definite, and brings it within lambda.
    const [kept, before] = [Math.min(1, lambda / last.lambda), last.correlation.values];
    const start = unitSymmetric(size, (j, l) => kept * before[j * size + l] + (1 - kept) * sample.values[j * size + l]);
    const [precision, correlation] = [identitySquare(size), identitySquare(size)];
    const blocks = linkedGroups(sample, lambda).map((members) => {
      const slopes = blockOf(regressions, members);
      const block = solveBlock(blockOf(sample, members), lambda, blockOf(start, members), slopes, control);
      writeBlock(regressions, members, slopes);
      writeBlock(precision, members, block.precision);
      writeBlock(correlation, members, block.correlation);
      return block;
    });
    last = { correlation, lambda: Math.min(lambda, last.lambda) };
    const logDeterminant = blocks.reduce((total, block) => total + block.logDeterminant, 0);
    return { precision, correlation, logDeterminant, ...slowest(blocks) };
  };
}
