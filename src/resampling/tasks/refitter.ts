import type { Estimate, Refit } from "../../replicates/estimator";
import { nearestCounts } from "../../replicates/repeated-rows";
import { unlessFailed } from "../../replicates/task";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { FitInput } from "./input";

/** The last stage of a replicate: the estimator's own refit, where the solver calls for one, and the output. */
export class Refitter {
  /** The unit of each row. */
  readonly units: I32s;
  /** The weight of each row, 1 until `spread` is called. */
  readonly weights: F64s;
  /** Whether the estimator runs at all. */
  readonly refits: boolean;
  private readonly refit?: Refit;
  private readonly clusters?: { units: I32s; weights: F64s };
  private areCounts = true;
  private unitWeights?: F64s;

  constructor(
    arena: Arena,
    private readonly input: FitInput,
  ) {
    const { estimator, problem, units, clusterUnits, solver } = input;
    this.units = arena.i32From(units);
    this.weights = arena.f64(units.length).fill(1);
    this.refits = solver.refitSteps > 0 || solver.covariance !== "none";
    if (!this.refits) return;
    if (clusterUnits)
      this.clusters = { units: arena.i32From(clusterUnits), weights: arena.f64(clusterUnits.length).fill(1) };
    this.refit = estimator.setUp(arena, problem);
  }

  /** Gives each row, and each of the fit's clusters, the weight of its unit. */
  spread(unitWeights: F64s): void {
    const { weights, clusters } = this;
    this.unitWeights = unitWeights;
    coreKernels().gatherValues(weights, unitWeights, this.units, weights.length);
    if (clusters) coreKernels().gatherValues(clusters.weights, unitWeights, clusters.units, clusters.units.length);
    if (this.refits) this.areCounts = resamplingKernels().areWholeNumbers(unitWeights, unitWeights.length) === 1;
  }

  /** Completes a replicate from the engine's coefficients, if it has any, and says whether it succeeded. */
  finish(output: Float64Array, stepped: readonly number[] | undefined, logWeight: number, response?: F64s): boolean {
    const { coefficients: original, solver } = this.input;
    const isOwn = solver.refitSteps > 0;
    if (!stepped && !isOwn) return false;
    let estimate = this.estimate(stepped ?? original, response);
    // The step is only a guess, and may have left the model's range.
    if (!estimate && stepped && isOwn) estimate = this.estimate(original, response);
    const coefficients = isOwn ? estimate?.coefficients : stepped;
    if (!coefficients) return false;

    const k = original.length;
    for (let j = 0; j < k; j++) output[j] = coefficients[j];
    output[k] = logWeight;
    if (solver.covariance !== "none") {
      const covariance = estimate && (estimate.covariance ?? this.nearestCovariance(output.slice(0, k)));
      if (!covariance) return false;
      const diagonal = solver.covariance === "diagonal";
      output.set(
        covariance.flatMap((row, j) => (diagonal ? row[j] : row)),
        k + 1,
      );
    }
    return output.every(Number.isFinite);
  }

  /** Where a covariance has no form for real weights, that of the nearest counts stands in. */
  private nearestCovariance(start: Float64Array): Estimate["covariance"] {
    const { unitWeights, areCounts } = this;
    if (areCounts || !unitWeights) return undefined;
    withArena((arena) => this.spread(arena.f64From(nearestCounts(unitWeights.read()))));
    return this.estimate(Array.from(start))?.covariance;
  }

  private estimate(start: readonly number[], response?: F64s): Estimate | undefined {
    const { refit, weights, areCounts } = this;
    if (!refit) return undefined;
    const { refitSteps, steps, nuisance, covariance } = this.input.solver;
    const request = {
      ...{ weights, areCounts, clusterWeights: this.clusters?.weights, response, start, steps: refitSteps },
      nuisance: steps > 0 && refitSteps === 0 ? "fixed" : nuisance,
      covariance: covariance !== "none",
    };
    return unlessFailed(() => refit(request));
  }
}
