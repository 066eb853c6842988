import { addMatrices } from "../../numeric/matrix";
import { crossVector, gram, scaleRows } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import type { CoxProblem } from "./problem";

export interface Derivatives {
  readonly score: number[];
  readonly information: number[][];
  /** The diagonal of the information before the risk-set means are taken off: the scale of its rounding error. */
  readonly gross: number[];
}

/** The partial likelihood in the coordinates of the problem's basis. `at` chooses the point; the rest describe it. */
export class PartialLikelihood {
  readonly problem: CoxProblem;
  readonly weights: F64s;
  readonly linear: F64s;
  /** After `derivatives`: each row's expected events. */
  readonly expected: F64s;
  private readonly hazard: F64s;
  private readonly p: number;
  private readonly x: F64s;
  private readonly offset: F64s;
  private readonly layout: readonly [status: F64s, entries: I32s, exits: I32s, n: number, heads: I32s, strata: number];
  private readonly tied: F64s;
  private readonly ones: F64s;
  private readonly sums: F64s;
  private readonly risks: F64s;
  private readonly means: readonly [F64s, F64s];
  private readonly rowWork: readonly [F64s, F64s];
  private readonly slotWork: readonly [F64s, F64s];
  private readonly point: F64s;

  constructor(arena: Arena, problem: CoxProblem) {
    const { status, entries, exits, heads } = problem;
    const [n, p, slots] = [status.length, problem.names.length, problem.slotTimes.length];
    [this.problem, this.p] = [problem, p];
    this.x = arena.f64From(problem.basis);
    this.offset = arena.f64From(problem.offset);
    this.weights = arena.f64From(problem.caseWeights);
    this.layout = [
      arena.f64From(status),
      arena.i32From(entries),
      arena.i32From(exits),
      n,
      arena.i32From(heads),
      heads.length - 1,
    ];
    [this.linear, this.risks, this.expected] = [arena.f64(n), arena.f64(n), arena.f64(n)];
    [this.hazard, this.tied, this.ones] = [arena.f64(slots), arena.f64(slots), arena.f64(slots).fill(1)];
    this.sums = arena.f64(slots * survivalKernels().coxSumColumns());
    this.means = [arena.f64(slots * p), arena.f64(slots * p)];
    this.rowWork = [arena.f64(n), arena.f64(n)];
    this.slotWork = [arena.f64(slots), arena.f64(slots)];
    this.point = arena.f64(p);
    this.countTies(() => 1);
  }

  /** Turns to a resample, with a weight for each sorted row. Counts repeat a row, which ties it with itself. */
  resample(multipliers: Float64Array, areCounts: boolean): void {
    this.weights.write(this.problem.caseWeights.map((weight, i) => weight * multipliers[i]));
    this.countTies((i) => (areCounts ? multipliers[i] : Math.sign(multipliers[i])));
  }

  /** The log partial likelihood; `-Infinity` where the risks are beyond floating point. */
  at(coordinates: readonly number[]): number {
    const { linear, risks, weights, layout } = this;
    const [, entries, exits, n, heads, strata] = layout;
    const kernels = survivalKernels();
    coreKernels().addProduct(linear, this.offset, this.x, n, this.p, this.point.write(coordinates), 1);
    kernels.writeCoxRisks(linear, weights, entries, exits, n, heads, strata, this.sums, risks);
    const value = kernels.coxLikelihood(
      linear,
      risks,
      weights,
      ...layout,
      this.problem.hasLateEntry,
      this.tied,
      this.sums,
    );
    return Number.isFinite(value) ? value : -Infinity;
  }

  /** The score and the information, with the part of each slot multiplied by `g`. */
  derivatives(g = this.ones): Derivatives {
    const { x, p, risks, weights, layout, sums, means, expected, slotWork } = this;
    const [core, kernels, n, slots] = [coreKernels(), survivalKernels(), risks.length, g.length];
    const [observed, weighted] = this.rowWork;
    core.multiplyEntries(weighted, risks, weights, n);
    kernels.writeCoxMeans(x, p, weighted, ...layout, this.problem.hasLateEntry, sums, ...means);
    kernels.writeCoxMeanWeights(sums, slots, g, ...slotWork);
    kernels.writeCoxExpected(risks, ...layout, sums, g, this.hazard, observed, expected);

    core.multiplyEntries(weighted, expected, weights, n);
    const squares = gram(x, n, weighted);
    const information = means.reduce((rest, mean, k) => addMatrices(rest, gram(mean, slots, slotWork[k]), -1), squares);
    core.multiplyEntries(observed, observed, weights, n);
    core.addMultiple(observed, weighted, n, -1);
    return { score: crossVector(x, observed), information, gross: squares.map((row, j) => row[j]) };
  }

  /** After `derivatives`: the logarithm of each slot's cumulative hazard, where `linear` is 0. */
  logHazard(): Float64Array {
    const [[, , , , heads, strata], [target]] = [this.layout, this.slotWork];
    survivalKernels().writeCoxLogHazard(this.hazard, heads, strata, this.sums, target);
    return target.read();
  }

  /** After `derivatives`: writes each row's score residual times its weight to `target`, n by p. */
  scoreParts(target: F64s): F64s {
    const { x, p, risks, expected, sums, means } = this;
    const [status, ...slots] = this.layout;
    survivalKernels().writeCoxScoreResiduals(
      x,
      p,
      risks,
      status,
      expected,
      ...slots,
      sums,
      ...means,
      this.slotWork[0],
      target,
    );
    return scaleRows(target, target, this.weights);
  }

  private countTies(copiesOf: (row: number) => number): void {
    const { isEfron, status, exits } = this.problem;
    if (!isEfron) return;
    const tied = new Float64Array(this.tied.length);
    for (let i = 0; i < status.length; i++) tied[exits[i]] += status[i] * copiesOf(i);
    this.tied.write(tied);
  }
}
