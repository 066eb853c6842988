// Which of very many rows to draw. What is left out would be hidden under what is kept.
import type { Values } from "./figure";

const MOST_POINTS = 2000;
const [CELLS_ACROSS, CELLS_UP] = [110, 70];
const LINE_STRETCHES = 400;

/** The least and the greatest of the finite values. */
export function extent(values: Values): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) [low, high] = [Math.min(low, values[i]), Math.max(high, values[i])];
  }
  return [low, high];
}

/** Maps a value to one of `count` equal bins over the values' range. */
export function binning(values: Values, count: number): (value: number) => number {
  const [low, high] = extent(values);
  return (value) => (high > low ? Math.min(count - 1, Math.floor(((value - low) / (high - low)) * count)) : 0);
}

export const evenlySpaced = (low: number, high: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => (k === count - 1 ? high : low + ((high - low) * k) / (count - 1)));

/** The step of 1, 2 or 5 times a power of ten that cuts `span` into about `count` parts. */
export function roundStep(span: number, count: number): number {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * ([1, 2, 5].find((multiple) => 1.5 * multiple * power >= span / count) ?? 10);
}

function finiteRows(x: Values, y: Values): number[] {
  const rows: number[] = [];
  for (let i = 0; i < x.length; i++) if (Number.isFinite(x[i]) && Number.isFinite(y[i])) rows.push(i);
  return rows;
}

/**
 * One row for each occupied cell of a grid about as fine as a point is wide, with the number that it stands for.
 * An outlier has a cell to itself, so none is lost.
 */
export function thinPoints(x: Values, y: Values): { rows: number[]; counts?: number[] } {
  const all = finiteRows(x, y);
  if (all.length <= MOST_POINTS) return { rows: all };
  const [across, up] = [binning(x, CELLS_ACROSS), binning(y, CELLS_UP)];
  const places = new Int32Array(CELLS_ACROSS * CELLS_UP).fill(-1);
  const [rows, counts]: number[][] = [[], []];
  for (const i of all) {
    const cell = across(x[i]) * CELLS_UP + up(y[i]);
    if (places[cell] < 0) places[cell] = rows.push(i) - 1;
    counts[places[cell]] = (counts[places[cell]] ?? 0) + 1;
  }
  return { rows, counts };
}

/** The first, last, lowest and highest row of each pixel-wide stretch of a line (Jugel et al., 2014). */
export function thinLine(x: Values, y: Values): number[] {
  const all = finiteRows(x, y);
  if (all.length <= 2 * LINE_STRETCHES) return all;
  const stretch = binning(x, LINE_STRETCHES);
  const rows: number[] = [];
  for (let start = 0, end = 0; start < all.length; start = end) {
    let [lowest, highest] = [all[start], all[start]];
    for (const own = stretch(x[lowest]); end < all.length && stretch(x[all[end]]) === own; end++) {
      if (y[all[end]] < y[lowest]) lowest = all[end];
      if (y[all[end]] > y[highest]) highest = all[end];
    }
    rows.push(...[...new Set([all[start], lowest, highest, all[end - 1]])].sort((a, b) => a - b));
  }
  return rows;
}
