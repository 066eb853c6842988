import { MidrankError } from "../error";
import type { Arena } from "../wasm/arena";
import type { Bytes, F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { solverKernels } from "../wasm/generated/solver";
import type { Neighbourhood } from "./neighbourhood";
import type { Outcome, Scales, Search } from "./search";

/** The time grows like the fourth power of the number of slopes. */
const MAX_SLOPES = 300;
const GROWTH = 4;
/** The share of the way from the best point to the master's solution at which to query first. */
const IN_OUT = 0.25;
/** The contested rows first cover this many radii: the minimum is seldom near a corner of the box. */
const MARGIN = 1.5;

/**
 * Kelley's (1960) method with in-out stabilisation (Ben-Ameur and Neto 2007), in a box that grows
 * until the minimum is inside. The master problem's value is a lower bound, so a vertex that no
 * cut removes is a proven minimum. The master measures in radii.
 */
export class CuttingPlanes implements Search {
  steps = 0;
  leastSlope = 0;
  private readonly core = coreKernels();
  private readonly kernels = solverKernels();
  private readonly p: number;
  private readonly master: Bytes;
  private readonly vertex: F64s;
  private readonly query: F64s;
  private readonly best: F64s;
  private readonly pressures: F64s;
  private readonly halfWidths: number[];
  private bestValue = 0;

  constructor(
    arena: Arena,
    private readonly around: Neighbourhood,
    private readonly scales: Scales,
    private readonly lower: number[],
    private readonly upper: number[],
  ) {
    const p = lower.length;
    if (p > MAX_SLOPES) {
      const message = `An exact fit of ${p} slopes would take too long. Beyond ${MAX_SLOPES}, only Wilcoxon scores without weights are served, on responses that are not massively tied. Use fewer terms, or rankLasso.`;
      throw new MidrankError("limit-exceeded", message);
    }
    const capacity = 2 * p + 16;
    this.p = p;
    this.master = arena.bytes(this.kernels.masterBytes(p, capacity));
    this.vertex = arena.f64(p + 1);
    [this.query, this.best, this.pressures] = [arena.f64(p), arena.f64(p), arena.f64(p)];
    this.halfWidths = lower.map(() => scales.radius);
    this.kernels.openMaster(this.master, p, capacity);
    for (let j = 0; j < p; j++) this.setFaces(j);
    this.kernels.addMasterCut(this.master, around.gradient, 1 / scales.slope, 0, 0);
    around.widen(scales.radius * Math.min(Math.sqrt(p), MARGIN));
  }

  solution(j: number): number {
    return this.vertex.get(j) * this.scales.radius;
  }

  /** The lowest point seen, for when the search fails. */
  lowest(): number[] {
    return this.best.toArray();
  }

  tilt(j: number, slope: number): void {
    this.kernels.tiltMaster(this.master, j, slope / this.scales.slope, this.scales.level / this.scales.slope);
  }

  fix(j: number, value: number): void {
    [this.lower[j], this.upper[j], this.halfWidths[j]] = [value, value, Infinity];
    this.setFaces(j);
  }

  /** Adds cuts, widens the box and takes in more rows until the master's solution is the objective's. */
  search(): Outcome {
    const { around, kernels, master, vertex, scales } = this;
    for (let left = 2000 + 400 * this.p; left > 0; left--) {
      if (!kernels.solveMaster(master, vertex)) return "failed";
      if (this.cutNear(IN_OUT) || this.cutNear(1)) continue;
      const distance = Math.sqrt(this.core.dotProduct(this.query, this.query, this.p));
      if (distance > around.distance && this.cutAtQuery("all")) {
        around.widen(Math.min(2 * distance, 2.5 * around.distance));
        // The best point was valued on too few rows.
        this.bestValue = 0;
        continue;
      }
      this.leastSlope = kernels.masterSlopes(master, this.pressures) * scales.slope;
      const pressed = this.halfWidths.flatMap((_, j) => (this.isPressed(j) ? [j] : []));
      if (pressed.length === 0) return this.leastSlope > -100 * scales.level ? "minimum" : "failed";
      if (pressed.some((j) => this.halfWidths[j] > scales.horizon)) return "unbounded";
      for (const j of pressed) {
        this.halfWidths[j] *= GROWTH;
        this.setFaces(j);
      }
    }
    return "failed";
  }

  private setFaces(j: number): void {
    const { radius } = this.scales;
    const [lower, upper] = [Math.max(this.lower[j], -this.halfWidths[j]), Math.min(this.upper[j], this.halfWidths[j])];
    this.kernels.boundMaster(this.master, j, lower / radius, upper / radius);
  }

  /** Whether the solution leans on a face of the box that is not the caller's. */
  private isPressed(j: number): boolean {
    const pressure = this.pressures.get(j) * this.scales.slope;
    return (
      Math.abs(pressure) > this.scales.level && this.halfWidths[j] < (pressure > 0 ? this.upper[j] : -this.lower[j])
    );
  }

  /** Queries `share` of the way from the best point to the master's solution; true if that cuts the solution off. */
  private cutNear(share: number): boolean {
    this.core.shiftAndScale(this.query, this.best, this.p, 0, 1 - share);
    this.core.addMultiple(this.query, this.vertex, this.p, share * this.scales.radius);
    return this.cutAtQuery("contested");
  }

  private cutAtQuery(from: "contested" | "all"): boolean {
    const { p, query, scales } = this;
    const { cut } = this.around;
    this.around.cutAt(query, from);
    this.steps++;
    const value = cut.get(p) + this.core.dotProduct(cut, query, p);
    if (value < this.bestValue) {
      this.bestValue = value;
      this.best.copyFrom(query);
    }
    const unit = scales.slope * scales.radius;
    return (
      this.kernels.addMasterCut(this.master, cut, 1 / scales.slope, cut.get(p) / unit, cut.get(p + 1) / unit) === 1
    );
  }
}
