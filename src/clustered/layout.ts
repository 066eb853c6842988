// Where each row stands: its cluster, and its occasion within it.

import { isSequence, sequence } from "../numeric/gather";
import { median, order } from "../numeric/order-statistics";

/** Rows sorted by cluster and then by time. Plain data. */
export interface Layout {
  /** Cluster c has the sorted rows from `offsets[c]` up to `offsets[c + 1]`. */
  readonly offsets: Int32Array;
  /** For each sorted row, its index in `times`; without times, how many rows of its cluster come before it. */
  readonly occasions: Int32Array;
  /** The time of each occasion, ascending. */
  readonly times: Float64Array;
}

export interface Arrangement {
  readonly layout: Layout;
  /** The model's row at each sorted position. */
  readonly order: Int32Array;
}

export const clusterCount = ({ offsets }: Layout): number => offsets.length - 1;

export function largestCluster({ offsets }: Layout): number {
  let largest = 0;
  for (let c = 1; c < offsets.length; c++) largest = Math.max(largest, offsets[c] - offsets[c - 1]);
  return largest;
}

/** Sorts `n` rows. Without `groups` each is a cluster of its own. */
export function arrange(
  n: number,
  groups?: { readonly codes: Int32Array; readonly offsets: Int32Array },
  time?: Float64Array,
): Arrangement {
  const offsets = groups?.offsets ?? sequence(n + 1);
  if (!groups && !time) {
    return {
      order: offsets.subarray(0, n),
      layout: { offsets, occasions: new Int32Array(n), times: Float64Array.of(0) },
    };
  }
  const next = offsets.slice();
  const [rows, occasions] = [new Int32Array(n), new Int32Array(n)];
  const byTime = time && order(time);
  const times: number[] = [];
  for (let k = 0; k < n; k++) {
    const row = byTime ? byTime[k] : k;
    const cluster = groups ? groups.codes[row] : row;
    const place = next[cluster]++;
    const position = place - offsets[cluster];
    if (time ? time[row] !== times[times.length - 1] : position === times.length)
      times.push(time ? time[row] : position);
    rows[place] = row;
    occasions[place] = time ? times.length - 1 : position;
  }
  return { order: rows, layout: { offsets, occasions, times: Float64Array.from(times) } };
}

/** Values by sorted position, put back in the order of the model's rows. If that is their order, they are not copied. */
export function unsort(values: Float64Array, order: Int32Array): Float64Array {
  if (isSequence(order)) return values;
  const byRow = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) byRow[order[i]] = values[i];
  return byRow;
}

/** The cluster of each sorted row. */
export function clusterOfRows({ offsets, occasions }: Layout): Int32Array {
  const clusters = new Int32Array(occasions.length);
  for (let c = 1; c < offsets.length; c++) clusters.fill(c - 1, offsets[c - 1], offsets[c]);
  return clusters;
}

/** The layout of some sorted rows, ascending. They keep their occasions. `clusters` is `clusterOfRows(layout)`. */
export function restrictLayout({ occasions, times }: Layout, clusters: Int32Array, rows: Int32Array): Layout {
  const offsets: number[] = [];
  for (let i = 0; i < rows.length; i++) if (i === 0 || clusters[rows[i]] !== clusters[rows[i - 1]]) offsets.push(i);
  offsets.push(rows.length);
  return { offsets: Int32Array.from(offsets), occasions: rows.map((row) => occasions[row]), times };
}

/** How far each sorted row is from the one before, in occasions or in time; infinitely far where a cluster begins. */
export function gapsOf({ offsets, occasions, times }: Layout, inTime: boolean): Float64Array {
  const gaps = new Float64Array(occasions.length);
  for (let i = 1; i < gaps.length; i++) {
    gaps[i] = inTime ? times[occasions[i]] - times[occasions[i - 1]] : occasions[i] - occasions[i - 1];
  }
  for (let c = 0; c + 1 < offsets.length; c++) gaps[offsets[c]] = Infinity;
  return gaps;
}

/** The median time between successive rows of a cluster; 1 if there are none. */
export function typicalGap(layout: Layout): number {
  const gaps = gapsOf(layout, true).filter((gap) => gap > 0 && gap < Infinity);
  return gaps.length > 0 ? median(gaps) : 1;
}

/** Numbers the distinct labels from 0, in order of appearance. */
export function renumber(labels: Int32Array | Float64Array): { codes: Int32Array; count: number; values: number[] } {
  const known = new Map<number, number>();
  const codes = new Int32Array(labels.length);
  for (let i = 0; i < labels.length; i++) {
    codes[i] = known.get(labels[i]) ?? known.size;
    if (codes[i] === known.size) known.set(labels[i], codes[i]);
  }
  return { codes, count: known.size, values: [...known.keys()] };
}
