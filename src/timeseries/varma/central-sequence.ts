// The rank-based central sequence Delta, its variance V and its slope Upsilon (Hallin, La Vecchia and Liu, section 4).
import {
  addVectors,
  diagonal,
  dot,
  identity,
  kronecker,
  makeMatrix,
  type Rows,
  scaleMatrix,
  transpose,
} from "../../numeric/matrix";
import { cross, crossVector, multiplyTall } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import type { Grid } from "../center-outward/grid";
import { type Pair, pairingWith, valuesByRow } from "../center-outward/pairing";
import { type Columns, centered, secondMoments } from "../columns";
import { Filters, laggedProducts, residualsOf } from "./filters";
import { isAdmissible, type Model, parameterCount, persistence } from "./model";

/** The scores J1, of the present, and J2, of the past. */
export type ScorePair = readonly [Columns, Columns];

/** A model with its centred residuals and their scores. */
export interface Ranked {
  readonly model: Model;
  readonly residuals: Columns;
  readonly scores: ScorePair;
}

/** C_i shrinks like the persistence to the power i. Beyond e^-40 of its start, even repeated roots leave only rounding. */
const DECAY = 40;

/** Runs `work` on the matrices C_i of lags i < count, stacked as `laggedProducts` stacks its own. C_0 is zero. */
function withLagMatrices<Value>(
  model: Model,
  n: number,
  work: (arena: Arena, matrices: F64s, count: number) => Value,
): Value {
  const rate = persistence(model);
  const count = Math.min(
    n,
    1 + 2 * model.d * Math.max(model.p, model.q) + (rate < 1 ? Math.ceil(-DECAY / Math.log(rate)) : n),
  );
  return withArena((arena) => {
    const filters = new Filters(arena, model);
    // Column c of C_i is the derivative of the residual at time i, along the series that follows a unit shock to c.
    return work(arena, filters.respond(identity(model.d), count, filters.ma).derivatives, count);
  });
}

/** The sum of C_i' K C_i. */
export function lagSum(model: Model, n: number, middle: Rows): number[][] {
  return withLagMatrices(model, n, (arena, matrices, count) => {
    const rows = count * model.d * model.d;
    const [products, transposed] = [arena.f64(matrices.length), transpose(middle)];
    for (let j = 0; j < parameterCount(model); j++)
      multiplyTall(products.column(j, rows), matrices.column(j, rows), transposed);
    return cross(matrices, products, rows);
  });
}

/** Delta, the sum of C_i' g_i. */
export function centralSequence({ model, scores }: Ranked): number[] {
  const n = scores[0][0].length;
  return withLagMatrices(model, n, (arena, matrices, count) => {
    const g = laggedProducts(...scores, count).map((sum, at) => sum / Math.sqrt(n - (at % count)));
    return crossVector(matrices, arena.f64From(g));
  });
}

/** Ranks the residuals of one series under one model after another. It lasts as long as its arena. */
export class ResidualRanks {
  readonly n: number;
  private readonly pair: Pair;

  constructor(
    arena: Arena,
    private readonly series: Columns,
    grid: Grid,
    private readonly gridScores: ScorePair,
  ) {
    this.n = grid.n;
    this.pair = pairingWith(arena, grid);
  }

  private scoresOf(residuals: Columns, trial: boolean): ScorePair {
    const pairing = this.pair(residuals, { trial });
    const [present, past] = this.gridScores.map((columns) => columns.map((column) => valuesByRow(pairing, column)));
    return [present, past];
  }

  /** Later rankings start from this one, unless it is a `trial`. */
  rank(model: Model, trial = false): Ranked {
    const residuals = centered(residualsOf(model, this.series));
    return { model, residuals, scores: this.scoresOf(residuals, trial) };
  }

  /** V. The grid's own moments stand in for their limits. */
  variance(model: Model): number[][] {
    const [present, past] = this.gridScores.map((columns) => secondMoments(columns));
    return lagSum(model, this.n, kronecker(past, present));
  }

  /** g_1, once `amount` of the last residual's coordinate b is added to coordinate a. */
  private lagOneAfter(residuals: Columns, a: number, b: number, amount: number): number[] {
    const moved = residuals[a].map((value, t) => (t > 0 ? value + amount * residuals[b][t - 1] : value));
    const [present, past] = this.scoresOf(residuals.with(a, moved), true);
    return past.flatMap((y) => present.map((x) => dot(x.subarray(1), y) / Math.sqrt(this.n - 1)));
  }

  /** K: the slope of g_1 in a dependence of the residuals on their last value, reduced to its known form F (x) L. */
  lagOneSlope({ residuals, scores }: Ranked): number[][] {
    const d = residuals.length;
    const deviations = diagonal(secondMoments(residuals)).map(Math.sqrt);
    const f = makeMatrix(d, d, (i, j) => dot(scores[1][i], residuals[j]) / this.n);
    const l = makeMatrix(d, d, () => 0);
    for (let b = 0; b < d; b++) {
      for (let a = 0; a < d; a++) {
        const amount = (2 * deviations[a]) / (deviations[b] * Math.sqrt(this.n));
        const change = addVectors(
          this.lagOneAfter(residuals, a, b, amount),
          this.lagOneAfter(residuals, a, b, -amount),
          -1,
        );
        for (const [entry, value] of change.entries()) {
          l[entry % d][a] += (f[Math.floor(entry / d)][b] * value) / (2 * amount * Math.sqrt(this.n));
        }
      }
    }
    return kronecker(f, scaleMatrix(l, 1 / dot(f.flat(), f.flat())));
  }

  /** Upsilon, by a step of 1 / sqrt(n) in each coefficient. The step goes backwards if it would leave the admissible models. */
  finiteDifferences(ranked: Ranked): number[][] {
    const { model } = ranked;
    const delta = centralSequence(ranked);
    const columns = model.theta.map((value, j) => {
      const stepped = (side: number): Model => ({
        ...model,
        theta: model.theta.with(j, value + side / Math.sqrt(this.n)),
      });
      const side = isAdmissible(stepped(1)) || !isAdmissible(stepped(-1)) ? 1 : -1;
      return centralSequence(this.rank(stepped(side), true)).map((moved, i) => side * (delta[i] - moved));
    });
    return transpose(columns);
  }
}
