// Solves the equations jointly with the moments (Liang and Zeger 1986), from the GLM's estimate.
import { MidrankError } from "../../error";
import { addVectors, dot, makeVector, matrixVector } from "../../numeric/matrix";
import { invert } from "../../numeric/solve";
import type { Arena } from "../../wasm/arena";
import { STRUCTURES } from "../correlation/structures";
import { fisherScoring, isNegligible, MAX_HALVINGS, stepLimit } from "../glm/scoring";
import type { Endpoint, GeeProblem, Nuisance, Outcome } from "../problem";
import { type Downweighting, resistantWeighting } from "../resistant/downweighting";
import { Equations } from "./equations";
import { ordinaryWeighting, type Weighting } from "./weighting";

/** An iteration that has multiplied phi by this is diverging, and is stopped before it overflows. */
const RUNAWAY = 1e4;

export interface Solution extends Endpoint {
  readonly nuisance: Nuisance;
  /** The moment estimate of the correlation was not admissible. */
  readonly isShrunk: boolean;
}

export interface Attempt {
  /** In the coordinates of the basis. */
  readonly start?: readonly number[];
  /** An estimate from nearly the same data. With it, `start` needs no GLM first. */
  readonly near?: Nuisance;
  /** Keep the correlation of `near`. */
  readonly isHeld?: boolean;
}

interface Pass extends Omit<Solution, "iterations" | "outcome"> {
  /** The nuisance that the pass began with. */
  readonly given: Nuisance;
  /** The length of the step in standard errors, and the largest that counts as none. */
  readonly size: number;
  readonly limit: number;
}

/** A problem inside an arena, to be solved once or again and again. It is left at its last solution. */
export class Solver {
  readonly equations: Equations;
  readonly downweighting?: Downweighting;
  /** The one in force. */
  weighting: Weighting;
  private readonly ordinary: Weighting;
  private readonly zeros: readonly number[];

  constructor(
    arena: Arena,
    readonly problem: GeeProblem,
  ) {
    const { correlation, layout, resistance } = problem;
    this.equations = new Equations(arena, problem);
    this.ordinary = ordinaryWeighting(arena, this.equations);
    this.downweighting = resistance && resistantWeighting(arena, this.equations, resistance);
    this.weighting = this.downweighting ?? this.ordinary;
    this.zeros = makeVector(STRUCTURES[correlation.name].parameterCount(correlation, layout), () => 0);
  }

  /** Returns to an earlier solution of this problem, and forms Z, A and u there. */
  reopen({ coordinates, nuisance, outcome }: Solution): this {
    if (outcome === "separated") this.weighting = this.ordinary;
    this.equations.moveTo(coordinates);
    this.weighting.weigh(nuisance);
    this.equations.linearize(nuisance.parameters);
    return this;
  }

  solve({ start, near, isHeld = false }: Attempt = {}): Solution {
    const { equations, problem, zeros } = this;
    const isGlm = problem.correlation.name === "independence" && !this.downweighting;
    if (start && near && !isGlm) return this.iterate(start, near, isHeld, problem.maxIterations);
    const { tolerance, maxIterations } = problem;
    // A GEE needs the GLM only roughly, and within a limit of its own.
    const stopping = isGlm ? { tolerance, maxIterations } : { tolerance: 0.01, maxIterations: 200 };
    const glm = fisherScoring(equations.means, equations.basis.q, {
      ...stopping,
      start,
      frequencies: equations.resampled,
    });
    const nuisance = { parameters: zeros, phi: this.ordinary.estimatePhi() };
    if (isGlm) return { ...glm, nuisance, isShrunk: false };
    if (glm.outcome !== "separated") return this.iterate(glm.coordinates, nuisance, false, maxIterations);
    // Residuals that go to zero have no correlation or weights worth estimating.
    this.weighting = this.ordinary;
    return { ...glm, bread: this.pass(glm.coordinates, nuisance, true)?.bread ?? glm.bread, nuisance, isShrunk: false };
  }

  /** Everything at one point; `undefined` if a mean is out of range there, or the derivative singular. */
  private pass(coordinates: readonly number[], given: Nuisance, isHeld: boolean): Pass | undefined {
    const { equations, weighting } = this;
    if (!equations.moveTo(coordinates)) return undefined;
    weighting.weigh(given);
    const phi = weighting.estimatePhi();
    const rounding = equations.means.roundingSquares();
    const isExact = phi * equations.rowTotal <= rounding;
    if (!Number.isFinite(phi)) return undefined;
    const wanted = isHeld || isExact ? given.parameters : weighting.estimateParameters(phi, given.parameters);
    const parameters = equations.linearize(weighting.admit?.(wanted) ?? wanted);
    const bread = invert(equations.product(equations.a, weighting.slopedDesign()));
    if (!bread) return undefined;
    const score = equations.product(equations.a, weighting.residuals).flat();
    const step = matrixVector(bread, score);
    if (!step.every(Number.isFinite)) return undefined;
    const size = isExact ? 0 : Math.sqrt(Math.abs(dot(step, score)) / phi);
    const limit = isExact ? Infinity : stepLimit(rounding, phi, this.problem.tolerance);
    const isShrunk = parameters.some((value, k) => value !== wanted[k]);
    return { coordinates, bread, step, nuisance: { parameters, phi }, isShrunk, given, size, limit };
  }

  /** Takes the step, halved until it stays in range. Weights that collapse on the way end the iteration, not the fit. */
  private advance({ coordinates, step, nuisance }: Pass, isHeld: boolean): Pass | undefined {
    try {
      for (let halvings = 0, share = 1; halvings < MAX_HALVINGS; halvings++, share /= 2) {
        const next = this.pass(addVectors(coordinates, step, share), nuisance, isHeld);
        if (next) return next;
      }
    } catch (error) {
      if (!(error instanceof MidrankError && ["singular", "too-few-observations"].includes(error.code))) throw error;
    }
    return undefined;
  }

  private iterate(start: readonly number[], initial: Nuisance, isHeld: boolean, maxIterations: number): Solution {
    let current = this.pass(start, initial, isHeld);
    if (!current) {
      const message =
        "The estimating equations are singular at the first estimate. Use fewer terms, a simpler correlation or a larger tuning constant.";
      throw new MidrankError("singular", message);
    }
    const runaway = RUNAWAY * current.nuisance.phi;
    let [previous, wasShrunk] = [Infinity, false];
    for (let iterations = 0; ; iterations++) {
      const { given, size, limit, ...solution }: Pass = current;
      const { coordinates, nuisance } = solution;
      // A nearly singular correlation on the way is the likely cause of a failure, even if the last one was sound.
      wasShrunk ||= solution.isShrunk;
      const end = (outcome: Outcome): Solution => {
        return { ...solution, iterations, outcome, isShrunk: outcome === "converged" ? solution.isShrunk : wasShrunk };
      };
      const change = nuisance.parameters.reduce(
        (most, value, k) => Math.max(most, Math.abs(value - given.parameters[k])),
        Math.max(size, Math.abs(nuisance.phi / given.phi - 1)),
      );
      if (isNegligible(change, previous, limit)) return end("converged");
      if (iterations >= maxIterations) return end("exhausted");

      current = this.advance(current, isHeld);
      if (!current || current.nuisance.phi > runaway) {
        this.pass(coordinates, given, isHeld);
        return end("stalled");
      }
      previous = change;
    }
  }
}
