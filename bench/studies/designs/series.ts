const BURN_IN = 100;

/** `n` rows of a first-order vector autoregression. */
export function vectorAutoregression(matrix: readonly number[][], n: number, innovation: () => number[]): number[][] {
  const rows = [innovation()];
  while (rows.length < BURN_IN + n) {
    const last = rows[rows.length - 1];
    rows.push(innovation().map((shock, i) => matrix[i].reduce((sum, entry, j) => sum + entry * last[j], shock)));
  }
  return rows.slice(BURN_IN);
}
