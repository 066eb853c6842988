// A Cox model as plain numbers, laid out for the kernels: see assembly/survival/cox.ts.

import { groupCodes } from "../../data/factor";
import { listNames } from "../../data/messages";
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import { type Rows, scaleMatrix } from "../../numeric/matrix";
import { order } from "../../numeric/order-statistics";
import { orthonormalize, requireFullRank } from "../../numeric/orthonormal";
import { countAtMost } from "../../numeric/search";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { Clusters } from "../equations/cluster-sums";

export interface CoxData {
  readonly columns: readonly Float64Array[];
  readonly names: readonly string[];
  readonly time: Float64Array;
  readonly status: Int32Array;
  readonly entry?: Float64Array;
  readonly offset?: Float64Array;
  readonly caseWeights?: Float64Array;
  readonly strata?: Clusters;
  /** The independent units of a sandwich variance. */
  readonly units?: Clusters;
}

export interface CoxRules {
  readonly isEfron: boolean;
  readonly tolerance: number;
  readonly maxIterations: number;
}

interface Slots {
  /** Where each stratum's rows begin, and its head slot; both end with the total. */
  readonly rowStarts: Int32Array;
  readonly heads: Int32Array;
  /** The event time of each slot; `-Infinity` for a head. */
  readonly slotTimes: Float64Array;
  readonly entries: Int32Array;
  readonly exits: Int32Array;
}

interface Design {
  /** n by p: the covariates, centred within strata, as orthogonal columns of variance 1. */
  readonly basis: Float64Array;
  /** Take coordinates in the basis to coefficients, and back. */
  readonly toCoefficients: Rows;
  readonly toCoordinates: Rows;
}

/** Values for each row are in order of stratum and time. */
export interface CoxProblem extends CoxRules, Slots, Design {
  readonly names: readonly string[];
  /** The position of each row among those of the fit. */
  readonly rows: Int32Array;
  readonly status: Float64Array;
  readonly offset: Float64Array;
  readonly caseWeights: Float64Array;
  readonly hasLateEntry: boolean;
  readonly units?: Clusters;
}

function sortRows({ time, strata }: CoxData): { rows: Int32Array; rowStarts: Int32Array } {
  const byTime = order(time);
  if (!strata) return { rows: byTime, rowStarts: Int32Array.of(0, time.length) };
  const byStratum = groupCodes(
    byTime.map((row) => strata.codes[row]),
    strata.count,
  );
  return { rows: byStratum.order.map((i) => byTime[i]), rowStarts: byStratum.offsets };
}

function assignSlots({ time, status, entry }: CoxData, rows: Int32Array, rowStarts: Int32Array): Slots {
  const [entries, exits, heads] = [rows.length, rows.length, rowStarts.length].map((length) => new Int32Array(length));
  const slotTimes = new Float64Array(rows.length + rowStarts.length);
  let count = 0;
  for (let stratum = 0; stratum + 1 < rowStarts.length; stratum++) {
    const [head, start, end] = [count, rowStarts[stratum], rowStarts[stratum + 1]];
    slotTimes[count++] = -Infinity;
    for (let i = start; i < end; i++) {
      if (status[rows[i]] && time[rows[i]] > slotTimes[count - 1]) slotTimes[count++] = time[rows[i]];
    }
    const eventTimes = slotTimes.subarray(head + 1, count);
    for (let i = start, slot = head; i < end; i++) {
      if (slot + 1 < count && slotTimes[slot + 1] <= time[rows[i]]) slot++;
      exits[i] = slot;
      entries[i] = head + (entry ? countAtMost(eventTimes, entry[rows[i]]) : 0);
    }
    heads[stratum + 1] = count;
  }
  return { rowStarts, heads, slotTimes: slotTimes.slice(0, count), entries, exits };
}

/** Only differences within a stratum count. They are exact zeros for a column that the strata explain. */
function orthogonalDesign({ columns, names, strata }: CoxData, rows: Int32Array, rowStarts: Int32Array): Design {
  return withArena((arena) => {
    const [kernels, n] = [coreKernels(), rows.length];
    const [x, positions, values] = [arena.f64(n * columns.length), arena.i32From(rows), arena.f64(n)];
    for (const [j, column] of columns.entries()) {
      kernels.gatherValues(x.column(j, n), values.write(column), positions, n);
      for (let s = 0; strata && s < strata.count; s++) {
        const part = x.part(j * n + rowStarts[s], rowStarts[s + 1] - rowStarts[s]);
        kernels.shiftAndScale(part, part, part.length, part.get(0), 1);
        kernels.shiftAndScale(part, part, part.length, kernels.sumValues(part, part.length) / part.length, 1);
      }
    }
    const basis = orthonormalize(arena, x, n, { center: true });
    if (strata && basis.aliased.length > 0) {
      throw new MidrankError(
        "singular",
        `Within the strata, ${listNames(basis.aliased.map((j) => names[j]))} is constant or a combination of earlier columns. Remove it from the model, or do not stratify by it.`,
      );
    }
    requireFullRank(basis, names);
    kernels.shiftAndScale(basis.q, basis.q, basis.q.length, 0, Math.sqrt(n));
    return {
      basis: basis.q.read(),
      toCoefficients: scaleMatrix(basis.inverse, Math.sqrt(n)),
      toCoordinates: scaleMatrix(basis.r, 1 / Math.sqrt(n)),
    };
  });
}

export function coxProblem(data: CoxData, rules: CoxRules): CoxProblem {
  const { names, status, offset, caseWeights, entry, units } = data;
  const { rows, rowStarts } = sortRows(data);
  return {
    ...rules,
    ...assignSlots(data, rows, rowStarts),
    ...orthogonalDesign(data, rows, rowStarts),
    names,
    rows,
    status: takeRows(status, rows),
    offset: offset ? takeRows(offset, rows) : new Float64Array(rows.length),
    caseWeights: caseWeights ? takeRows(caseWeights, rows) : new Float64Array(rows.length).fill(1),
    hasLateEntry: entry !== undefined,
    units: units && { count: units.count, codes: rows.map((row) => units.codes[row]) },
  };
}
