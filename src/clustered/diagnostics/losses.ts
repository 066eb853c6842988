// What a fit loses with a set of rows (Preisser 1995, Theorems 1 and 2), in the basis where H is the identity.
import { gatherRows } from "../../numeric/gather";
import { addMatrices, addVectors, makeVector, zeroMatrix } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { crossVector, gram } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { STRUCTURES } from "../correlation/structures";
import type { Equations } from "../gee/equations";
import type { Solution } from "../gee/solver";
import { clusterOfRows, restrictLayout } from "../layout";
import { type Normalized, normalize } from "../scores";

/** H_d and U_d. */
export interface Loss {
  readonly information: number[][];
  readonly score: number[];
}

/** A single row's: H_d = v v' and U_d = e v. */
export interface RowLoss {
  readonly direction: number[];
  readonly residual: number;
}

/** Rows are given by their sorted positions. */
export class Losses {
  readonly normalized: Normalized;
  /** The diagonal of R^-1, and R^-1 r. */
  private readonly precisions: F64s;
  private readonly solved: F64s;
  private readonly clusterOf: Int32Array;

  /** `equations` stand at `solution`. A resistant fit is measured by the unweighted H. */
  constructor(
    arena: Arena,
    private readonly equations: Equations,
    private readonly solution: Solution,
  ) {
    const { n, a, z, correlation, means, problem } = equations;
    const inverse = problem.resistance && invertSymmetric(equations.product(a, z));
    this.normalized = normalize(arena, equations, inverse ?? solution.bread);
    this.precisions = arena.f64(n);
    this.solved = arena.f64(n).copyFrom(means.residuals);
    correlation.precisions(this.precisions);
    correlation.solve(this.solved);
    this.clusterOf = clusterOfRows(problem.layout);
  }

  ofRow(row: number): RowLoss {
    const { n, size } = this.equations;
    const unit = 1 / Math.sqrt(this.precisions.get(row));
    const direction = makeVector(size, (j) => unit * this.normalized.a.get(j * n + row));
    return { direction, residual: unit * this.solved.get(row) };
  }

  ofCluster(cluster: number): Loss {
    const { n, size, offsets, means } = this.equations;
    const [start, end] = [offsets.get(cluster), offsets.get(cluster + 1)];
    const { a, information } = this.normalized;
    const score = makeVector(size, (j) =>
      coreKernels().dotProduct(a.part(j * n + start), means.residuals.part(start), end - start),
    );
    return { information: information(start, end), score };
  }

  /** All that the touched clusters hold, less what their other rows hold as clusters of their own. O(rows touched). */
  ofSet(rows: Int32Array): Loss {
    const { size, offsets } = this.equations;
    const deleted = new Set(rows);
    const remaining: number[] = [];
    let loss: Loss = { information: zeroMatrix(size), score: makeVector(size, () => 0) };
    const add = ({ information, score }: Loss, sign: number): Loss => ({
      information: addMatrices(loss.information, information, sign),
      score: addVectors(loss.score, score, sign),
    });
    for (const cluster of new Set(rows.toSorted().map((row) => this.clusterOf[row]))) {
      loss = add(this.ofCluster(cluster), 1);
      for (let row = offsets.get(cluster); row < offsets.get(cluster + 1); row++)
        if (!deleted.has(row)) remaining.push(row);
    }
    return remaining.length > 0 ? add(this.heldBy(Int32Array.from(remaining)), -1) : loss;
  }

  private heldBy(rows: Int32Array): Loss {
    const { n, means, problem } = this.equations;
    return withArena((arena) => {
      const layout = restrictLayout(problem.layout, this.clusterOf, rows);
      const correlation = STRUCTURES[problem.correlation.name].setUp(arena, problem.correlation, layout);
      correlation.set(this.solution.nuisance.parameters);
      const positions = arena.i32From(rows);
      const [z, residuals] = [this.normalized.z, means.residuals].map((block) =>
        gatherRows(arena, block, positions, n),
      );
      correlation.whiten(z);
      correlation.whiten(residuals);
      return { information: gram(z, rows.length), score: crossVector(z, residuals) };
    });
  }
}
