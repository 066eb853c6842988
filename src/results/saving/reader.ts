import { describeValue } from "../../data/messages";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { fromPlainNumber } from "./plain";

/** A place in saved JSON, read as one type or refused by its path. */
export class Reader {
  constructor(
    readonly value: unknown,
    private readonly path = "",
  ) {}

  refuse(expected: string): never {
    throw new MidrankError(
      "invalid-saved-result",
      `The saved result is damaged: ${this.path || "it"} should be ${expected}, not ${describeValue(this.value)}. Save it again with JSON.stringify.`,
    );
  }

  field(name: string): Reader {
    const record = isRecord(this.value) ? this.value : this.refuse("an object");
    return new Reader(
      Object.hasOwn(record, name) ? record[name] : undefined,
      this.path ? `${this.path}.${name}` : name,
    );
  }

  /** `undefined` where the field is absent. */
  optional(name: string): Reader | undefined {
    const field = this.field(name);
    return field.value === undefined ? undefined : field;
  }

  items(length?: number): Reader[] {
    const { value } = this;
    if (Array.isArray(value) && value.length === (length ?? value.length)) {
      return Array.from(value, (item, i) => new Reader(item, `${this.path}[${i}]`));
    }
    return this.refuse(length === undefined ? "an array" : `an array of length ${length}`);
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.refuse("a string");
  }

  texts(): string[] {
    return this.items().map((item) => item.text());
  }

  choice<Name extends string>(names: readonly Name[]): Name {
    return names.find((name) => name === this.value) ?? this.refuse(`one of ${names.join(", ")}`);
  }

  boolean(): boolean {
    return typeof this.value === "boolean" ? this.value : this.refuse("true or false");
  }

  number(expected = "a number", accepts = (_: number): boolean => true): number {
    const value = fromPlainNumber(this.value);
    return value !== undefined && accepts(value) ? value : this.refuse(expected);
  }

  finite(min = -Infinity): number {
    const expected = min > -Infinity ? `a finite number of at least ${min}` : "a finite number";
    return this.number(expected, (value) => Number.isFinite(value) && value >= min);
  }

  integer(min: number, max = Number.MAX_SAFE_INTEGER): number {
    const expected = `a whole number from ${min} to ${max}`;
    return this.number(expected, (value) => Number.isInteger(value) && value >= min && value <= max);
  }

  finites(length?: number): number[] {
    return this.items(length).map((item) => item.finite());
  }

  matrix(rows: number, columns: number): number[][] {
    return this.items(rows).map((row) => row.items(columns).map((entry) => entry.number()));
  }
}
