import { order } from "../../numeric/order-statistics";

/** Rows in lexicographic order, and so in an order that the data's own does not affect. */
export interface DistinctRows {
  readonly order: Int32Array;
  /** Distinct row k fills `order` from `offsets[k]` up to `offsets[k + 1]`. */
  readonly offsets: readonly number[];
}

export function distinctRows(columns: readonly Float64Array[]): DistinctRows {
  const [first, rows] = [columns[0], order(columns[0])];
  const compare = (i: number, k: number): number => {
    for (const column of columns) if (column[i] !== column[k]) return column[i] < column[k] ? -1 : 1;
    return 0;
  };
  const offsets = [0];
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && first[rows[end]] === first[rows[start]]) end++;
    if (end - start > 1 && columns.length > 1) {
      rows.subarray(start, end).sort((i, k) => compare(i, k) || i - k);
      for (let at = start + 1; at < end; at++) if (compare(rows[at - 1], rows[at]) !== 0) offsets.push(at);
    }
    offsets.push(end);
  }
  return { order: rows, offsets };
}
