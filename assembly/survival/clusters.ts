import { addF64, column, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";

/**
 * Adds the rows of parts (n by q) within k clusters, and divides each total by the root of the number of
 * copies of its cluster that it stands for: the Gram matrix of totals (k by q) is then the meat of a sandwich.
 */
export function writeClusterParts(
  parts: F64s,
  n: i32,
  q: i32,
  clusters: I32s,
  copies: F64s,
  k: i32,
  totals: F64s,
): void {
  for (let j = 0; j < q; j++) {
    const total = column(totals, k, j);
    zeroF64(total, k);
    for (let i = 0; i < n; i++) addF64(total, getI32(clusters, i), getF64(column(parts, n, j), i));
    for (let c = 0; c < k; c++) {
      const count = getF64(copies, c);
      if (count !== 1 && count > 0) setF64(total, c, getF64(total, c) / sqrt(count));
    }
  }
}
