// Gauss-Newton steps, each a linear rank fit to the whitened residuals (Cucos 2002, section 3.3).

import { requireCoefficients } from "../../../data/option-lengths";
import { MidrankError } from "../../../error";
import type { LinearProblem } from "../../../linear/working/problem";
import { addVectors, dot, matrixVector } from "../../../numeric/matrix";
import { scaleRows } from "../../../numeric/tall";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { linearKernels } from "../../../wasm/generated/linear";
import { MAX_HALVINGS } from "../../glm/scoring";
import { Means } from "../../means";
import { Clusters } from "../clusters";
import { type Alpha, alphaEstimator, heldParameters } from "./alpha";
import { type LoadedPredictor, loadPredictor } from "./predictor";
import { dataAt, type MarginalProblem, type PairWeighting, type RankCorrelation } from "./problem";
import { WHITENINGS } from "./whitening";

export interface WorkingSolution {
  readonly coefficients: ArrayLike<number>;
  readonly converged: boolean;
}

/** Fits a step's linear model, whose coefficients are the predictor's coordinates. */
export type WorkingSolver<Solution> = (
  working: LinearProblem,
  start: readonly number[],
  weighting?: PairWeighting,
) => Solution;

export interface Ending<Solution> {
  readonly coordinates: readonly number[];
  /** The last step's working fit, and its correlation. */
  readonly solution: Solution;
  readonly alpha: Alpha;
  /** That step's length before any damping, in typical residuals. */
  readonly size: number;
  readonly iterations: number;
  readonly outcome: "converged" | "exhausted" | "stalled";
}

/** A column that varies less than this, relatively, is the constant. */
const CONSTANT = 1e-8;
/** A step below this share of the fitted values is rounding. */
const ROUNDING = 1e-14;
/** The typical residual is their mean size, but at most this many medians: a gross outlier must not make every step look small. */
const MOST_MEDIANS = 10;

/** A problem with its rows sorted, inside an arena that must be the innermost when a method is called. */
export class Iteration {
  readonly means: Means;
  readonly predictor: LoadedPredictor;
  private readonly clusters: Clusters;
  private readonly weighting?: PairWeighting;
  /** G, and then z, as the columns of one block. */
  private readonly block: F64s;
  private readonly design: F64s;
  private readonly residuals: F64s;
  private readonly point: F64s;
  private readonly spare: F64s;

  constructor(
    private readonly arena: Arena,
    private readonly problem: MarginalProblem,
    masses?: Float64Array,
  ) {
    const { predictor, response, weighting } = dataAt(problem, problem.order);
    this.means = new Means(arena, response);
    this.predictor = loadPredictor(arena, predictor, this.means);
    this.clusters = new Clusters(arena, problem.layout, masses);
    this.weighting = weighting;
    const [n, size] = [this.means.n, this.predictor.terms.length];
    this.block = arena.f64(n * (size + 1));
    this.design = this.block.part(0, n * size);
    this.residuals = this.block.column(size, n);
    this.point = arena.f64(size);
    this.spare = arena.f64(n);
  }

  /** Takes the problem's steps, and leaves the means at the result. */
  run<Solution extends WorkingSolution>(solve: WorkingSolver<Solution>): Ending<Solution> {
    const { correlation, steps } = this.problem;
    const [first, opening] = [this.begin(), this.opening()];
    if (opening === correlation) return this.descend(correlation, first, steps, solve);
    return this.descend(correlation, this.descend(opening, first, Infinity, solve).coordinates, steps, solve);
  }

  /** The linear model of the very first step. */
  firstModel(): LinearProblem {
    return this.linearizer(this.opening())(this.begin()).working;
  }

  /** Without a start, a correlation is estimated only once the fit under independence has converged. */
  private opening(): RankCorrelation {
    const { correlation, start } = this.problem;
    return start || correlation.name === "independence" ? correlation : { name: "independence" };
  }

  private begin(): readonly number[] {
    const [{ start }, { predictor }] = [this.problem, this];
    const { terms } = predictor;
    if (start) requireCoefficients("start", start, terms);
    const first = start ? matrixVector(predictor.triangle, start) : predictor.begin();
    if (predictor.moveTo(first)) return first;
    throw new MidrankError(
      "invalid-option",
      'Option "start" gives means outside the range of the family and link. Try other values.',
    );
  }

  /** Makes the model of z + G beta on G, where the means stand at beta. */
  private linearizer(
    correlation: RankCorrelation,
  ): (coordinates: readonly number[]) => { working: LinearProblem; alpha: Alpha } {
    const { arena, means, predictor, clusters, block, design, residuals, point, spare } = this;
    const { scores, location, tauQuantile, tauCutoff } = this.problem;
    const [core, { n }, { terms: names }] = [coreKernels(), means, predictor];
    const [estimateAlpha, whiten] = [
      alphaEstimator(correlation, clusters),
      WHITENINGS[correlation.name](arena, correlation, clusters),
    ];
    return (coordinates) => {
      const alpha = estimateAlpha(means.residuals);
      scaleRows(design, predictor.jacobian, means.slopes);
      residuals.copyFrom(means.residuals);
      whiten(block, alpha.parameters);
      const columns = names.map((_, j) => {
        const [column, first] = [design.column(j, n), design.get(j * n)];
        core.shiftAndScale(spare, column, n, first, 1);
        return (core.largestMagnitude(spare, n) <= CONSTANT * Math.abs(first) ? column.fill(first) : column).read();
      });
      core.addProduct(spare, residuals, design, n, names.length, point.write(coordinates), 1);
      return {
        alpha,
        working: { n, columns, names, intercept: false, y: spare.read(), scores, location, tauQuantile, tauCutoff },
      };
    };
  }

  /** G times a vector, in work space. */
  private image(vector: readonly number[]): F64s {
    coreKernels().multiplyVector(this.spare, this.design, this.means.n, vector.length, this.point.write(vector));
    return this.spare;
  }

  /** The step's length in typical residuals, and G'G times it. */
  private measure(step: readonly number[], from: readonly number[]): { size: number; pull: number[] } {
    const [core, { n }, { spare, point }] = [coreKernels(), this.means, this];
    const norm = (values: F64s): number => Math.sqrt(core.dotProduct(values, values, n));
    const [rounding, length] = [ROUNDING * norm(this.image(from)), norm(this.image(step))];
    core.multiplyTransposed(point, this.design, n, step.length, spare);
    linearKernels().writeMagnitudes(spare, this.residuals, n);
    const mean = core.sumValues(spare, n) / n;
    const typical = Math.min(mean, MOST_MEDIANS * core.selectValue(spare, n, n >> 1)) || mean;
    return { size: length > rounding ? length / typical : 0, pull: point.toArray() };
  }

  /** Moves by a share of the step, or less if that leaves the range of the means. */
  private advance(from: readonly number[], step: readonly number[], share: number): number[] | undefined {
    for (let halvings = 0, part = share; halvings < MAX_HALVINGS; halvings++, part /= 2) {
      const to = addVectors(from, step, part);
      if (this.predictor.moveTo(to)) return to;
    }
    this.predictor.moveTo(from);
    return undefined;
  }

  /** The step is a discontinuous function of the coefficients, so an undamped iteration can cycle. */
  private descend<Solution extends WorkingSolution>(
    correlation: RankCorrelation,
    first: readonly number[],
    wanted: number,
    solve: WorkingSolver<Solution>,
  ): Ending<Solution> {
    const { response, tolerance, maxIterations } = this.problem;
    const isLinear = this.predictor.isLinear && response.family === "gaussian" && response.link === "identity";
    const steps = isLinear && heldParameters(correlation) ? 1 : wanted;
    const linearize = this.linearizer(correlation);
    let [from, share] = [first, 1];
    let previous: { step: number[]; size: number } | undefined;
    for (let iterations = 1; ; iterations++) {
      const { working, alpha } = linearize(from);
      const solution = solve(working, from, this.weighting);
      const step = addVectors(Array.from(solution.coefficients), from, -1);
      const { size, pull } = this.measure(step, from);
      if (steps === Infinity && previous && dot(pull, previous.step) < 0 && size >= previous.size / 2) share /= 2;
      const to = this.advance(from, step, share);
      const end = (outcome: Ending<Solution>["outcome"]): Ending<Solution> => ({
        coordinates: to ?? from,
        ...{ solution, alpha, iterations, outcome },
        size: steps === Infinity ? size : 0,
      });
      if (!to) return end("stalled");
      if (steps === Infinity ? share * size < tolerance : iterations === steps) return end("converged");
      if (steps === Infinity && iterations >= maxIterations) return end("exhausted");
      [from, previous] = [to, { step, size }];
    }
  }
}
