import { custom } from "../data/options";
import { isList } from "../data/shapes";
import { MidrankError } from "../error";
import { MAX_REPLICATES } from "./run";

/** The user's own draws, an array for each replicate. */
export type ReplicatePlan = readonly ArrayLike<number>[];

export const planOption = () =>
  custom<ReplicatePlan>(
    `an array of 2 to ${MAX_REPLICATES} arrays, one for each replicate`,
    (value) =>
      Array.isArray(value) && value.length >= 2 && value.length <= MAX_REPLICATES && Array.from(value).every(isList),
  );

/** What the entries of a plan mean, and so what they may be. */
export interface PlanRule {
  /** Completes "must hold ...". */
  readonly meaning: string;
  accepts(entry: number): boolean;
}

export const anyNumbers = (meaning: string): PlanRule => ({ meaning, accepts: Number.isFinite });

export const countsRule = (units: number): PlanRule => ({
  meaning: `the number of times that each unit is taken, from 0 to ${units}`,
  accepts: (entry) => Number.isInteger(entry) && entry >= 0 && entry <= units,
});

export const positionsRule = (count: number): PlanRule => ({
  meaning: `positions from 0 to ${count - 1}`,
  accepts: (entry) => Number.isInteger(entry) && entry >= 0 && entry < count,
});

const MAX_PLAN_ENTRIES = 2 ** 28;

/** The rows of a plan one after another. Each has `size` entries, unless that is `undefined`. */
export function readPlan(plan: ReplicatePlan, size: number | undefined, { meaning, accepts }: PlanRule): Float64Array {
  const total = plan.reduce((sum, row) => sum + row.length, 0);
  if (total > MAX_PLAN_ENTRIES) {
    throw new MidrankError("limit-exceeded", `Option "plan" has ${total} entries. The limit is ${MAX_PLAN_ENTRIES}.`);
  }
  const entries = new Float64Array(total);
  let at = 0;
  for (const [s, row] of plan.entries()) {
    if (row.length !== (size ?? row.length)) {
      const message = `Row ${s} of option "plan" has ${row.length} entries, but must hold ${size}: ${meaning}.`;
      throw new MidrankError("invalid-option", message);
    }
    for (let i = 0; i < row.length; i++) {
      if (!accepts(row[i])) {
        const message = `Entry ${i} in row ${s} of option "plan" is ${String(row[i])}, but the plan must hold ${meaning}.`;
        throw new MidrankError("invalid-option", message);
      }
      entries[at++] = row[i];
    }
  }
  return entries;
}
