// The missing-value rule, in one place. Everything that a call reads from its data is a part. All
// parts first say which columns they need; then the complete rows are known, and each part is finished on them.
import { MidrankError } from "../error";
import { takeRows } from "../numeric/gather";
import type { DataOptions, Levels } from "./common-options";
import { arrowCells, isArrowVector } from "./foreign-tables";
import type { Frame } from "./frame";
import { describeValue, listNames, quote, suggestion } from "./messages";
import { isList } from "./shapes";
import { firstNotFinite, toNumbers, toVector, type Vector } from "./vector";

/** Which rows of the user's data are used. */
export interface Rows {
  /** The number of rows used. */
  readonly n: number;
  /** The number of rows in the user's data. */
  readonly total: number;
  /** For each row used, its index in the user's data. */
  readonly kept: Int32Array;
  /** The indices of the other rows. */
  readonly dropped: number[];
}

/** Asks `reader` for columns, and returns the function that finishes the work. `option` is its key, for messages. */
export type Part<Value> = (reader: Reader, option: string) => () => Value;

/** Parts by name; one that is `undefined` stands for an option that was not given. */
export type Parts = Readonly<Record<string, Part<unknown> | undefined>>;

type Finished<Given> = Given extends Part<infer Value> ? Value : undefined;

/** The values of some parts. */
export type Gathered<Given extends Parts> = { readonly [Name in keyof Given]: Finished<Given[Name]> };

/** A column that has been asked for. Its methods give the rows used, and so work only when a part is being finished. */
export interface Input {
  /** Starts an error's sentence: `Column "dose"`. */
  readonly subject: string;
  vector(): Vector;
  numbers(): Float64Array;
}

/** The user's options, and what a method itself allows. */
export interface ReadingRules extends DataOptions {
  /** Lets infinite values in plain columns through, for methods that use only their order. */
  readonly keepsInfinite?: boolean;
  /** Lets NaN in plain numeric columns through, and drops no row for it, for methods that work pair by pair. */
  readonly keepsMissing?: boolean;
}

export class Reader {
  readonly frame: Frame;
  readonly levels: Levels;
  /** The named columns that have been asked for. */
  readonly inputs = new Map<string, Input>();
  /** For each row used, its index in the user's data; empty until `close`. */
  kept: Int32Array = new Int32Array(0);
  private readonly refusesMissing: boolean;
  private readonly isSettled: boolean;
  private readonly keepsInfinite: boolean;
  private readonly keepsMissing: boolean;
  private incomplete: Uint8Array | undefined;
  private emptiest = { subject: "", missing: 0 };

  /** With `settled`, the rows are those of an earlier reading, and none of them may lack a value. */
  constructor(
    frame: Frame,
    { missing, levels, keepsInfinite = false, keepsMissing = false }: ReadingRules,
    settled?: Rows,
  ) {
    this.frame = frame;
    this.keepsInfinite = keepsInfinite;
    this.keepsMissing = keepsMissing;
    this.isSettled = settled !== undefined;
    if (settled?.dropped.length) this.incomplete = new Uint8Array(frame.rows);
    if (this.incomplete) for (const row of settled?.dropped ?? []) this.incomplete[row] = 1;
    this.levels = Object.assign(Object.create(null), levels);
    this.refusesMissing = missing === "error";
    for (const name in this.levels) this.checkName(name, ', which option "levels" names');
  }

  /** A column of the data, read once however often it is asked for. Reading stops at `mostLabels` distinct strings. */
  column(name: string, mostLabels?: number): Input {
    const known = this.inputs.get(name);
    if (known) return known;
    this.checkName(name, "");
    const input = this.array(this.frame.cells(name), `Column ${quote(name)}`, this.frame.copies, mostLabels);
    this.inputs.set(name, input);
    return input;
  }

  /** An array from outside the data, with an entry for each of its rows. */
  array(value: unknown, subject: string, isCopy = false, mostLabels?: number): Input {
    const cells = isArrowVector(value) ? arrowCells(value) : value;
    if (!isList(cells))
      throw new MidrankError("invalid-data", `${subject} must be an array, not ${describeValue(value)}.`);
    if (cells.length !== this.frame.rows) {
      throw new MidrankError(
        "invalid-data",
        `${subject} has length ${cells.length}, but there are ${this.frame.rows} rows. It needs an entry for each.`,
      );
    }
    return this.track(toVector(cells, subject, isCopy, mostLabels), subject);
  }

  /** The column that an option stands for, by name or as an array. */
  option(value: unknown, option: string): Input {
    if (typeof value !== "string") return this.array(value, `Option "${option}"`);
    this.checkName(value, `, which option "${option}" names`);
    return this.column(value);
  }

  checkName(name: string, role: string): void {
    if (this.frame.has(name)) return;
    const names = this.frame.names();
    throw new MidrankError(
      "unknown-name",
      `The data have no column ${quote(name)}${role}.${suggestion(name, names)} The columns are ${listNames(names) || "none"}.`,
    );
  }

  /** Ends the asking, and settles the rows. */
  close(): Rows {
    const total = this.frame.rows;
    const { incomplete } = this;
    const dropped: number[] = [];
    if (incomplete) for (let i = 0; i < total; i++) if (incomplete[i]) dropped.push(i);
    const kept = new Int32Array(total - dropped.length);
    for (let i = 0, used = 0; i < total; i++) if (!incomplete?.[i]) kept[used++] = i;
    this.kept = kept;
    return { n: kept.length, total, kept, dropped };
  }

  noCompleteRows(): MidrankError {
    const { subject, missing } = this.emptiest;
    const message = `No row is complete. ${subject} is missing in ${missing} of the ${this.frame.rows} rows.`;
    return new MidrankError("too-few-observations", message);
  }

  private track(whole: Vector, subject: string): Input {
    let vector = whole;
    const isClean = vector.kind === "numeric" ? firstNotFinite(vector.values) < 0 : !vector.codes.includes(-1);
    if (!isClean && !(this.keepsMissing && vector.kind === "numeric")) this.markMissing(vector, subject);
    let isTaken = false;
    const settled = (): Vector => {
      if (!isTaken) vector = this.settle(vector, subject, isClean);
      isTaken = true;
      return vector;
    };
    return { subject, vector: settled, numbers: () => toNumbers(settled(), subject, this.kept) };
  }

  private markMissing(vector: Vector, subject: string): void {
    let missing = 0;
    for (let i = 0; i < this.frame.rows; i++) {
      if (vector.kind === "numeric" ? !Number.isNaN(vector.values[i]) : vector.codes[i] >= 0) continue;
      if (this.isSettled && !this.incomplete?.[i]) {
        throw new MidrankError(
          "missing-value",
          `${subject} is missing in row ${i}, which the fit uses. Fill it in, or fit again without that row.`,
        );
      }
      if (this.refusesMissing) {
        throw new MidrankError(
          "missing-value",
          `${subject} is missing in row ${i}. Fill it in, or leave such rows out with missing: "drop".`,
        );
      }
      this.incomplete ??= new Uint8Array(this.frame.rows);
      this.incomplete[i] = 1;
      missing++;
    }
    if (missing > this.emptiest.missing) this.emptiest = { subject, missing };
  }

  private settle(vector: Vector, subject: string, isClean: boolean): Vector {
    const { kept, incomplete } = this;
    if (vector.kind !== "numeric")
      return incomplete ? { ...vector, codes: kept.map((row) => vector.codes[row]) } : vector;
    const values = incomplete ? takeRows(vector.values, kept) : vector.values;
    const infinite = isClean || this.keepsInfinite ? -1 : values.findIndex((value) => Math.abs(value) === Infinity);
    if (infinite < 0) return { kind: "numeric", values };
    throw new MidrankError(
      "invalid-data",
      `${subject} is infinite in row ${kept[infinite]}. Remove the row or set it to null.`,
    );
  }
}

/** Reads `parts` from a frame, on the rows that are complete in all of them. There must be one, unless `mayBeEmpty`. */
export function gather<Given extends Parts>(
  frame: Frame,
  settings: ReadingRules,
  parts: Given,
  mayBeEmpty = false,
): Rows & { readonly values: Gathered<Given> } {
  const reader = new Reader(frame, settings);
  const finish = allOf(parts)(reader, "");
  const rows = reader.close();
  if (rows.n === 0 && !mayBeEmpty) throw reader.noCompleteRows();
  return { values: finish(), ...rows };
}

/** Reads further parts on the rows of an earlier reading, such as the strata for resampling a fit. */
export function gatherAgain<Given extends Parts>(
  earlier: Rows & { readonly frame: Frame },
  parts: Given,
): Gathered<Given> {
  const reader = new Reader(earlier.frame, {}, earlier);
  const finish = allOf(parts)(reader, "");
  reader.close();
  return finish();
}

/** Several parts as one. They ask, and are finished, in the order given. */
export function allOf<Given extends Parts>(parts: Given): Part<Gathered<Given>> {
  return (reader) => {
    const opened = Object.keys(parts).map((name) => [name, parts[name]?.(reader, name)] as const);
    return () => {
      const values: Record<string, unknown> = {};
      for (const [name, finish] of opened) values[name] = finish?.();
      return values as Gathered<Given>;
    };
  };
}
