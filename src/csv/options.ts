import { boolean, callback, choice, integer, names, numbers, type Schema, type Settings, text } from "../data/options";
import { MidrankError } from "../error";

/** Options of `readCsv`. Most files need none: each settles what a file leaves open, and the error says which. */
export interface CsvOptions {
  /** The columns to read, in this order. Faults in the others do not matter. Default: all. */
  readonly columns?: string | readonly string[];
  /** The character between fields; `" "` stands for any run of spaces. Default: `,`, `;`, tab or `|`, as the file shows. */
  readonly delimiter?: string;
  /** The decimal mark. The other of the two may separate thousands. Default: as the numbers show. */
  readonly decimal?: "." | ",";
  /** The encoding of bytes, by its `TextDecoder` label. Default: UTF-8, UTF-16 or Windows-1252, as the bytes show. */
  readonly encoding?: string;
  /** Whether the table starts with its columns' names. If not, they are `column1`, `column2`, ... */
  readonly header?: boolean;
  /** The number of lines above the header. Default: title lines are recognised. */
  readonly skip?: number;
  /** Lines to leave out, counted from 1, such as a row of units or a footnote. */
  readonly skipLines?: ArrayLike<number>;
  /** Further spellings of a missing value, such as `"ND"` or `"-999"`. */
  readonly missingValues?: string | readonly string[];
  /** Whether `NA`, `N/A`, `NULL` and the like are missing. An empty field always is. Default `true`. */
  readonly defaultMissing?: boolean;
  /** Columns to keep as strings, whatever they look like. */
  readonly textColumns?: string | readonly string[];
  /** What to do with a row of totals: `"error"` (the default), `"drop"` it, or `"keep"` it as an observation. */
  readonly totals?: "error" | "drop" | "keep";
  /** Told of whatever was left out or inferred on the way, such as title lines or a legacy encoding. */
  readonly onNote?: (note: string) => void;
}

export const csvOptions = () =>
  ({
    columns: names(),
    delimiter: text("one character"),
    decimal: choice([".", ","]),
    encoding: text('an encoding, such as "windows-1250"'),
    header: boolean(),
    skip: integer({ min: 0 }),
    skipLines: numbers({ whole: true, min: 1 }).default([]),
    missingValues: names("a string or an array of strings").default([]),
    defaultMissing: boolean().default(true),
    textColumns: names().default([]),
    totals: choice(["error", "drop", "keep"]).default("error"),
    onNote: callback<(note: string) => void>(),
  }) satisfies Schema<CsvOptions>;

export type CsvSettings = Settings<typeof csvOptions>;

export function csvError(message: string): MidrankError {
  return new MidrankError("invalid-csv", message);
}
