import { countAtMost } from "../../numeric/search";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { survivalKernels } from "../../wasm/generated/survival";
import { DistinctTimes, RiskTable } from "../curves/risk-table";

/** Two censored samples, with the rules by which their pairs are scored. */
export interface TauProblem {
  /** The first group's rows and then the second's, each in order of time and status. */
  readonly time: Float64Array;
  readonly status: Float64Array;
  readonly sizes: readonly [number, number];
  readonly after: number;
  readonly strict: boolean;
  readonly pooled: boolean;
  readonly isRandom: boolean;
}

/** Kendall's tau and its variances, inside an arena. `tabulate` counts the rows; `accrue` then chooses the horizon. */
export class TauSamples {
  readonly problem: TauProblem;
  readonly times: Float64Array;
  /** How often each row of a group is taken: the blocks span all the rows, and are 0 on the other group's. */
  readonly counts: readonly F64s[];
  readonly groups: readonly RiskTable[];
  /** The part of tau that accrues at each time. */
  readonly steps: F64s;
  /** The window is the times from <= t < to. */
  readonly from: number;
  to = 0;
  private readonly status: F64s;
  private readonly pairWeights: F64s;
  private readonly tables: readonly [first: F64s, second: F64s, stride: number];

  constructor(arena: Arena, problem: TauProblem) {
    const n = problem.time.length;
    const [firstSize] = problem.sizes;
    const times = new DistinctTimes(arena, n).sort(arena.f64From(problem.time));
    this.problem = problem;
    this.times = times.read();
    this.from = countAtMost(this.times, problem.after);
    this.status = arena.f64From(problem.status);
    this.counts = [arena.f64(n), arena.f64(n)];
    this.counts[0].part(0, firstSize).fill(1);
    this.counts[1].part(firstSize).fill(1);
    this.groups = this.counts.map(() => new RiskTable(arena, times));
    this.tables = [this.groups[0].block, this.groups[1].block, n];
    this.pairWeights = arena.f64(times.count);
    this.steps = arena.f64(times.count);
    this.tabulate();
  }

  tabulate(): void {
    for (const [g, group] of this.groups.entries()) group.tabulate(this.status, this.counts[g]);
  }

  /** Tau over the window that ends at `horizon`. */
  accrue(horizon: number): number {
    const { strict, pooled } = this.problem;
    this.to = countAtMost(this.times, horizon);
    return survivalKernels().accrueTau(
      ...this.tables,
      this.from,
      this.to,
      strict,
      pooled,
      this.pairWeights,
      this.steps,
    );
  }

  hasEvent(t: number): boolean {
    return this.groups[0].events.get(t) + this.groups[1].events.get(t) > 0;
  }

  /** S0 S1 just before time t: the chance that a pair is still undecided. */
  undecided(t: number): number {
    return this.groups[0].survival.get(t) * this.groups[1].survival.get(t);
  }

  /** The variance of the U-statistic about `center`. It can be negative. */
  uStatisticVariance(center: number): number {
    const { strict, pooled, isRandom } = this.problem;
    const { times, to, pairWeights } = this;
    const [kernels, [first, second, n]] = [survivalKernels(), this.tables];
    const inflation = isRandom ? (n / (n - 1)) ** 2 : 1;
    return (
      kernels.tauProjectionVariance(first, second, n, times.length, to, strict, pairWeights, center) +
      kernels.tauProjectionVariance(second, first, n, times.length, to, strict, pairWeights, -center) -
      inflation * kernels.tauCensoringVariance(first, second, n, to, strict, pooled, this.steps)
    );
  }

  /** The delta method on the two Kaplan-Meier curves, whatever the problem's rules for ties and censoring. */
  greenwoodVariance(): number {
    const { from, to } = this;
    const [kernels, [first, second, n]] = [survivalKernels(), this.tables];
    return withArena((arena) => {
      const steps = arena.f64(to);
      kernels.accrueTau(first, second, n, from, to, false, false, arena.f64(to), steps);
      return (
        kernels.tauGreenwoodVariance(first, second, n, from, to, steps, 1) +
        kernels.tauGreenwoodVariance(second, first, n, from, to, steps, -1)
      );
    });
  }

  /** The variance when the two curves are equal. */
  equalityVariance(): number {
    return survivalKernels().tauEqualityVariance(...this.tables, this.from, this.to);
  }
}
