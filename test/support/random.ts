/** Seeded draws for simulated data, independent of the library's own generator (sfc32). */
export function random(seed: number) {
  let [a, b, c, counter] = [0x9e3779b9, 0x243f6a88, seed | 0, 1];
  const uniform = () => {
    const t = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + t) | 0;
    return ((t >>> 0) + 0.5) / 2 ** 32;
  };
  for (let i = 0; i < 16; i++) uniform();
  const integer = (bound: number) => Math.floor(uniform() * bound);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const t = (df: number) => normal() / Math.sqrt(times(df, () => normal() ** 2).reduce((x, y) => x + y) / df);
  const permutation = (n: number) => {
    const rows = times(n, (i) => i);
    for (let i = n - 1; i > 0; i--) {
      const j = integer(i + 1);
      [rows[i], rows[j]] = [rows[j], rows[i]];
    }
    return rows;
  };
  return { uniform, integer, normal, t, exponential: () => -Math.log(uniform()), permutation };
}

export const times = <T>(n: number, make: (i: number) => T) => Array.from({ length: n }, (_, i) => make(i));

/** The given rows of an object of columns. */
export const takeRows = (columns: Record<string, ArrayLike<unknown>>, rows: number[]) =>
  Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, rows.map((i) => values[i])]));

export const shuffled = <Row>(rows: readonly Row[], seed = 1) =>
  random(seed)
    .permutation(rows.length)
    .map((i) => rows[i]);
