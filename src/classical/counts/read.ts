import { describeValue } from "../../data/messages";
import { isList } from "../../data/shapes";
import { MidrankError } from "../../error";
import { sum } from "../../numeric/sums";

/** Whole numbers that are not negative: one for each category, or the rows of a table. */
export type Counts = ArrayLike<number> | readonly ArrayLike<number>[];

const MAX_COUNT = 1e10;

function readCount(value: unknown, name: string): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 0) {
    throw new MidrankError(
      "invalid-data",
      `${name} must be a whole number that is not negative, not ${describeValue(value)}.`,
    );
  }
  if (value > MAX_COUNT)
    throw new MidrankError("limit-exceeded", `${name} is ${value}, above the limit of ${MAX_COUNT}.`);
  return value;
}

export interface CountTable {
  /** A vector is one row. */
  readonly rows: readonly (readonly number[])[];
  readonly isVector: boolean;
  readonly rowTotals: readonly number[];
  readonly total: number;
}

export function readCounts(caller: string, counts: unknown): CountTable {
  if (!isList(counts)) {
    throw new MidrankError(
      "invalid-argument",
      `${caller} takes an array of counts or of rows of counts, not ${describeValue(counts)}.`,
    );
  }
  const isVector = !isList(counts[0]);
  const given = isVector ? [counts] : counts;
  const rows: number[][] = [];
  for (let i = 0; i < given.length; i++) {
    const row = given[i];
    if (!isList(row) || row.length !== (rows[0] ?? row).length) {
      throw new MidrankError(
        "invalid-data",
        `Row ${i} of the table must have ${rows[0].length} counts, as row 0 has, but it is ${describeValue(row)}.`,
      );
    }
    rows.push(
      Array.from(row, (count, j) => readCount(count, isVector ? `Count ${j}` : `The count in row ${i}, column ${j}`)),
    );
  }
  const rowTotals = rows.map((row) => sum(row));
  const total = sum(rowTotals);
  if (total === 0) throw new MidrankError("too-few-observations", `${caller} needs at least one count above 0.`);
  return { rows, isVector, rowTotals, total };
}

/** The four counts, row by row. */
export function readTwoByTwo(caller: string, table: unknown): number[] {
  const { rows } = readCounts(caller, table);
  if (rows.length !== 2 || rows[0].length !== 2) {
    throw new MidrankError(
      "invalid-data",
      `${caller} takes a 2 x 2 table, [[a, b], [c, d]], not a ${rows.length} x ${rows[0].length} one.`,
    );
  }
  return rows.flat();
}

/** Refuses a row or column (`line`) whose total is 0. */
export function requireOccupied(totals: readonly number[], line: "Row" | "Column"): void {
  const empty = totals.indexOf(0);
  if (empty >= 0) throw new MidrankError("degenerate", `${line} ${empty} of the table is empty. Remove it.`);
}

/** `suffix` tells the samples apart: "[1]". */
export function readTrials(successes: unknown, trials: unknown, suffix = ""): { successes: number; trials: number } {
  const counts = {
    successes: readCount(successes, `"successes${suffix}"`),
    trials: readCount(trials, `"trials${suffix}"`),
  };
  if (counts.trials === 0) throw new MidrankError("too-few-observations", `"trials${suffix}" must be at least 1.`);
  if (counts.successes > counts.trials) {
    throw new MidrankError(
      "invalid-data",
      `"successes${suffix}" (${successes}) cannot exceed "trials${suffix}" (${trials}).`,
    );
  }
  return counts;
}
