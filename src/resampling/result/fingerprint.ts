/** Two lanes of 32 bits. It tells one run from another by accident of data or options; it is not cryptographic. */
class Digest {
  private low = 0x811c9dc5;
  private high = 0x9e3779b9;
  private readonly number = new Float64Array(1);
  private readonly halves = new Int32Array(this.number.buffer);
  private readonly ancestors = new Set<object>();

  private addWord(word: number): void {
    const low = Math.imul(this.low ^ word, 0x85ebca6b);
    const high = Math.imul(this.high + word, 0xc2b2ae35);
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  }

  private addNumber(value: number): void {
    // NaN has many bit patterns, and engines differ in which they write.
    this.number[0] = Number.isNaN(value) ? Number.MAX_VALUE : value + 0;
    this.addWord(this.halves[0]);
    this.addWord(this.halves[1]);
  }

  private addObject(value: object): void {
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      const entries = value as ArrayLike<unknown>;
      this.addWord(entries.length);
      for (let i = 0; i < entries.length; i++) this.add(entries[i]);
    } else if (value instanceof Map || value instanceof Set) this.add([...value]);
    else {
      const fields = Object.entries(value).filter(([, field]) => field !== undefined);
      this.add(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
    }
  }

  add(value: unknown): void {
    if (typeof value === "number") this.addNumber(value);
    else if (typeof value !== "object" || value === null) {
      // The text of a function depends on the bundler.
      const text = typeof value === "function" ? "function" : String(value);
      for (let i = 0; i < text.length; i++) this.addWord(text.charCodeAt(i));
      this.addWord(-1);
    } else if (!this.ancestors.has(value)) {
      this.ancestors.add(value);
      this.addObject(value);
      this.ancestors.delete(value);
    }
  }

  toString(): string {
    return [this.high, this.low].map((lane) => (lane >>> 0).toString(16).padStart(8, "0")).join("");
  }
}

/** A short text that is the same for equal plain data, on every host. */
export function fingerprint(value: unknown): string {
  const digest = new Digest();
  digest.add(value);
  return digest.toString();
}
