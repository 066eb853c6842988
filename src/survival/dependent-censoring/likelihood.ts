// The second step's likelihood. With Q an orthonormal basis of the design and y = Q c + s r, each outcome has parameters
// (delta, tau) and the standardized residual tau r - Q delta. That is linear, so at a fixed rho the likelihood is concave.
import { type Columns, designBasis } from "../../numeric/design-basis";
import { dot, makeMatrix, makeVector, matrixVector, scaleMatrix } from "../../numeric/matrix";
import { portableLog } from "../../numeric/special";
import { cross, crossVector, gram } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { censoringKernels } from "../../wasm/generated/censoring";
import { coreKernels } from "../../wasm/generated/core";

/** The kernel's columns: derivatives by the event's residual a, the censoring's b, and rho. */
const DERIVATIVES = ["a", "b", "rho", "aa", "ab", "bb", "aRho", "bRho", "rhoRho"] as const;

/** Derivatives by the event's (delta, tau), the censoring's, and rho, in that order. */
export interface Expansion {
  readonly gradient: number[];
  /** Minus the Hessian. */
  readonly information: number[][];
}

/** One outcome's parameters in the user's units. */
export interface Outcome {
  readonly coefficients: number[];
  readonly sigma: number;
  /** The derivatives of the coefficients, and then of sigma, by (delta, tau). */
  readonly jacobian: number[][];
}

export class Likelihood {
  readonly n: number;
  /** The parameters of one outcome. */
  readonly width: number;
  /** (-Q, r), in columns of mean square 1. */
  readonly rows: F64s;
  readonly status: I32s;
  readonly weights: F64s;
  /** For each row at the last parameters, times its weight. */
  readonly derivatives: Readonly<Record<(typeof DERIVATIVES)[number], F64s>>;
  /** From coordinates in Q to coefficients. */
  private readonly transform: number[][];
  private readonly center: number[];
  private readonly scale: number;
  /** The weights of the events, and of the censored rows. */
  private readonly counts: readonly [number, number];
  private readonly block: F64s;
  private readonly residuals: F64s;
  private readonly point: F64s;

  constructor(arena: Arena, design: Columns, y: Float64Array, status: Int32Array, weights: Float64Array) {
    const { n } = design;
    const [kernels, root] = [coreKernels(), Math.sqrt(n)];
    const { q, transform } = designBasis(arena, design);
    const p = transform.length;
    this.n = n;
    this.width = p + 1;
    this.rows = arena.f64(n * (p + 1));
    kernels.shiftAndScale(this.rows, q, n * p, 0, -root);

    // Taking out one of the times first keeps the digits of times far from zero.
    const origin = design.intercept ? y[0] : 0;
    const rest = this.rows.column(p, n).write(y.map((time) => time - origin));
    const coordinates = crossVector(q, rest);
    kernels.addProduct(rest, rest, q, n, p, arena.f64From(coordinates), -1);
    this.scale = Math.sqrt(kernels.dotProduct(rest, rest, n) / n);
    kernels.shiftAndScale(rest, rest, n, 0, 1 / this.scale);
    this.center = coordinates.map((value, j) => value / root + (j === 0 ? origin : 0));
    this.transform = scaleMatrix(transform, root);

    this.status = arena.i32From(status);
    this.weights = arena.f64From(weights);
    const weightOf = (kind: number): number =>
      weights.reduce((sum, weight, i) => (status[i] === kind ? sum + weight : sum), 0);
    this.counts = [weightOf(1), weightOf(0)];
    this.block = arena.f64(DERIVATIVES.length * n);
    const [a, b, rho, aa, ab, bb, aRho, bRho, rhoRho] = DERIVATIVES.map((_, j) => this.block.column(j, n));
    this.derivatives = { a, b, rho, aa, ab, bb, aRho, bRho, rhoRho };
    this.residuals = arena.f64(2 * n);
    this.point = arena.f64(2 * this.width);
  }

  /** Least squares, for both outcomes. */
  start(): number[] {
    return makeVector(2 * this.width, (j) => Number((j + 1) % this.width === 0));
  }

  taus(parameters: readonly number[]): number[] {
    return [parameters[this.width - 1], parameters[2 * this.width - 1]];
  }

  /** The log-likelihood; -Infinity unless both taus are positive. */
  moveTo(parameters: readonly number[], rho: number): number {
    const { n, residuals } = this;
    const taus = this.taus(parameters);
    if (!taus.every((tau) => tau > 0)) return -Infinity;
    coreKernels().multiplyMatrix(residuals, this.rows, n, this.width, this.point.write(parameters), 2);
    const total = censoringKernels().sumCensoredLikelihood(
      residuals,
      residuals.part(n),
      this.status,
      this.weights,
      n,
      rho,
      this.block,
    );
    return (
      total +
      dot(
        this.counts,
        taus.map((tau) => portableLog(tau / this.scale)),
      )
    );
  }

  /** The derivatives at `parameters`, to which it has last moved. */
  expand(parameters: readonly number[]): Expansion {
    const { n, width, rows, derivatives } = this;
    const stacked = (first: number): number[] => {
      const sums = cross(rows, this.block.part(first * n, 2 * n), n);
      return makeVector(2 * width, (j) => sums[j % width][Math.floor(j / width)]);
    };
    const gradient = [...stacked(DERIVATIVES.indexOf("a")), coreKernels().sumValues(derivatives.rho, n)];
    const border = [...stacked(DERIVATIVES.indexOf("aRho")), coreKernels().sumValues(derivatives.rhoRho, n)];
    const blocks = [derivatives.aa, derivatives.ab, derivatives.bb].map((weights) => gram(rows, n, weights));
    const information = makeMatrix(2 * width + 1, 2 * width + 1, (i, j) =>
      Math.max(i, j) === 2 * width
        ? -border[Math.min(i, j)]
        : -blocks[Math.floor(i / width) + Math.floor(j / width)][i % width][j % width],
    );
    for (const [side, tau] of this.taus(parameters).entries()) {
      const at = (side + 1) * width - 1;
      gradient[at] += this.counts[side] / tau;
      information[at][at] += this.counts[side] / (tau * tau);
    }
    return { gradient, information };
  }

  /** How a row of (-Q, r) changes with the design's last column. */
  slopeInLastColumn(): number[] {
    const last = this.transform[this.width - 2];
    return [...last.map((value) => -value), -dot(last, this.center) / this.scale];
  }

  /** `side` is 0 for the event and 1 for the censoring. */
  outcome(parameters: readonly number[], side: number): Outcome {
    const tau = this.taus(parameters)[side];
    const sigma = this.scale / tau;
    const delta = parameters.slice(side * this.width, (side + 1) * this.width - 1);
    const coordinates = delta.map((value, j) => this.center[j] + sigma * value);
    const slopes = this.transform.map((row) => [
      ...row.map((value) => sigma * value),
      (-sigma * dot(row, delta)) / tau,
    ]);
    return {
      coefficients: matrixVector(this.transform, coordinates),
      sigma,
      jacobian: [...slopes, [...delta.map(() => 0), -sigma / tau]],
    };
  }

  /** The log times less the event's means, at `parameters`, to which it has last moved. */
  eventResiduals(parameters: readonly number[]): Float64Array {
    const sigma = this.scale / this.taus(parameters)[0];
    return this.residuals
      .column(0, this.n)
      .read()
      .map((value) => sigma * value);
  }
}
