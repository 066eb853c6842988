// The stated limits on data and formulas. docs/data.md lists them.
import { MidrankError } from "../error";

/** Rows times columns of a design: 2 GiB, half of what WebAssembly can address. */
const MAX_CELLS = 268_435_456;
/** Rows of a table, and values of a sample. */
const MAX_ROWS = 100_000_000;
/** Distinct labels of a column of clusters or groups. */
export const MAX_LABELS = 16_000_000;
/** Levels of a factor that is expanded into columns. */
export const MAX_LEVELS = 1000;
/** Terms of a formula, and columns of its design. */
export const MAX_COLUMNS = 50_000;

/** Refuses a table of numbers that would not fit in memory, before it is allocated. */
export function checkSize(subject: string, rows: number, columns: number): void {
  if (rows <= MAX_ROWS && columns <= MAX_COLUMNS && rows * columns <= MAX_CELLS) return;
  throw new MidrankError(
    "limit-exceeded",
    `${subject} would have ${rows} rows and ${columns} columns. The limits are ${MAX_ROWS} rows, ${MAX_COLUMNS} columns and ${MAX_CELLS} values in all.`,
  );
}
