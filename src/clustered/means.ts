import { LINKS, type LinkName } from "../results/links";
import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { clusteredKernels } from "../wasm/generated/clustered";
import { coreKernels } from "../wasm/generated/core";
import { FAMILIES, type FamilyName, familyCode, linkCode } from "./families";

/** A response with its family and link. */
export interface MeanModel {
  readonly family: FamilyName;
  readonly link: LinkName;
  /** In the units of the fitted means, so counts of successes are divided by their trials. */
  readonly y: Float64Array;
  /** m: case weights times trials. */
  readonly weights: Float64Array;
  readonly offset?: Float64Array;
}

/** The means of a model at its current linear predictor, with what follows from them row by row. */
export class Means {
  private readonly model: MeanModel;
  readonly n: number;
  readonly family: number;
  readonly link: number;
  readonly y: F64s;
  readonly offset: F64s;
  /** m. A row of weight 0 takes no part. */
  readonly weights: F64s;
  /** eta, the offset included. */
  readonly linear: F64s;
  /** mu. */
  readonly means: F64s;
  /** 1 - mu. */
  readonly complements: F64s;
  /** (d mu / d eta) / s, with s^2 = v(mu) / m: what turns a row of the design into one of Z. */
  readonly slopes: F64s;
  /** (y - mu) / s. */
  readonly residuals: F64s;

  constructor(arena: Arena, model: MeanModel) {
    const { family, link, y, weights, offset } = model;
    const n = y.length;
    this.model = model;
    this.n = n;
    this.family = familyCode(family);
    this.link = linkCode(link);
    this.y = arena.f64From(y);
    this.offset = offset ? arena.f64From(offset) : arena.f64(n);
    this.weights = arena.f64From(weights);
    this.linear = arena.f64(n);
    this.means = arena.f64(n);
    this.complements = arena.f64(n);
    this.slopes = arena.f64(n);
    this.residuals = arena.f64(n);
  }

  /** Brings the rest up to date with `linear`. False if a mean is outside the range of the family or the link. */
  update(): boolean {
    const { family, link, linear, y, weights, n, means, complements, slopes, residuals } = this;
    return (
      clusteredKernels().evaluateMeans(family, link, linear, y, weights, n, means, complements, slopes, residuals) < 0
    );
  }

  /** Moves to the linear predictor `design` times `coefficients`, plus the offset. */
  moveTo(design: F64s, coefficients: F64s): boolean {
    coreKernels().addProduct(this.linear, this.offset, design, this.n, coefficients.length, coefficients, 1);
    return this.update();
  }

  /** The deviance. Each row's part of it goes to `parts`. */
  deviance(parts: F64s): number {
    return clusteredKernels().sumDeviance(
      this.family,
      this.y,
      this.means,
      this.complements,
      this.weights,
      this.n,
      parts,
    );
  }

  /** The sum of squared Pearson residuals that rounding alone could give. */
  roundingSquares(): number {
    const { family, linear, slopes, means, weights, n } = this;
    const unit = 4 * Number.EPSILON;
    return unit * unit * clusteredKernels().squaredMagnitude(family, linear, slopes, means, weights, n);
  }

  /** The rounding error of a deviance, given `roundingSquares`. That of a normal response has no logarithms that cancel. */
  devianceRounding(roundingSquares: number, deviance: number): number {
    const cancellation = this.model.family === "gaussian" ? 0 : roundingSquares / Number.EPSILON;
    return 4 * Math.sqrt(roundingSquares * deviance) + cancellation;
  }

  /**
   * How near a fitted probability comes to 0 or 1, or a fitted count to 0; other means have no such edge. The link
   * reaches an edge either only as the linear predictor grows without bound, or at a finite boundary.
   */
  distanceToEdge(kind: "unbounded" | "boundary"): number {
    const { family, link } = this.model;
    if (!FAMILIES[family].isCount) return Infinity;
    const { nearestEdge } = clusteredKernels();
    const counts = (edge: number): boolean => Number.isFinite(LINKS[link].linear(edge)) === (kind === "boundary");
    const lower = counts(0) ? nearestEdge(this.means, this.weights, this.n) : Infinity;
    // Quasi-Poisson responses may be in any units.
    if (family !== "binomial") return lower / (Math.min(1, coreKernels().largestMagnitude(this.y, this.n)) || 1);
    return Math.min(lower, counts(1) ? nearestEdge(this.complements, this.weights, this.n) : Infinity);
  }
}
