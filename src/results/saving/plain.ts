/** A value as JSON can hold it: typed arrays as arrays, and infinities, which would become null, as strings. */
export function toPlain(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const entries = value as ArrayLike<unknown>;
    const copy = new Array<unknown>(entries.length);
    for (let i = 0; i < entries.length; i++) copy[i] = toPlain(entries[i]);
    return copy;
  }
  if ("toJSON" in value && typeof value.toJSON === "function") return value.toJSON();
  const fields = Object.entries(value).filter(([, field]) => field !== undefined && typeof field !== "function");
  return Object.fromEntries(fields.map(([name, field]) => [name, toPlain(field)]));
}

/** The number that `toPlain` wrote; `undefined` for anything else. */
export function fromPlainNumber(value: unknown): number | undefined {
  if (value === "Infinity" || value === "-Infinity") return Number(value);
  return typeof value === "number" && !Number.isNaN(value) ? value : undefined;
}
