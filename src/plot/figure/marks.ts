// The layers that charts are made of. Each leaves out what is not finite, and thins what is too much to see.
import { COLORS, type Datum, GREY, INK, type Layer, type Values } from "./figure";
import { extent, thinLine, thinPoints } from "./thinning";

/** Properties of a Vega-Lite mark, and the series whose colour it takes. */
export interface Style {
  readonly series?: number;
  readonly [property: string]: unknown;
}

export const DASHED = [6, 4];

/** A layer of ready rows. */
export function layer(type: string, rows: readonly Datum[], { series, ...style }: Style = {}): Layer {
  const isDrawable = (row: Datum): boolean =>
    Object.values(row).every((value) => typeof value !== "number" || Number.isFinite(value));
  const finite = rows.filter(isDrawable);
  return { mark: { type, ...style }, rows: series === undefined ? finite : finite.map((row) => ({ ...row, series })) };
}

/** One field of a table's rows; NaN where it is null. */
export const columnOf = <Name extends string>(
  rows: readonly { readonly [Key in Name]?: number | null }[],
  name: Name,
): number[] => rows.map((row) => row[name] ?? Number.NaN);

export function points(x: Values, y: Values, style?: Style): Layer {
  const { rows, counts } = thinPoints(x, y);
  const base = { filled: true, color: INK };
  if (!counts) {
    const look = rows.length > 300 ? { size: 14, opacity: 0.45 } : { size: 28, opacity: 0.65 };
    const all = rows.map((i) => ({ x: x[i], y: y[i] }));
    return layer("point", all, { ...base, ...look, ...style });
  }
  const fullest = Math.log(extent(counts)[1] + 1);
  const opacity = (count: number): number => Math.round(30 + (55 * Math.log(count)) / fullest) / 100;
  const kept = rows.map((i, k) => ({ x: x[i], y: y[i], opacity: opacity(counts[k]) }));
  return { ...layer("point", kept, { ...base, size: 14, ...style }), isThinned: true };
}

/** Through the rows in their order. */
export function line(x: Values, y: Values, style?: Style): Layer {
  const rows = thinLine(x, y).map((i) => ({ x: x[i], y: y[i] }));
  return layer("line", rows, { color: COLORS[0], strokeWidth: 1.8, order: false, ...style });
}

/** Layers of one style as one layer, which Vega-Lite compiles far sooner. */
export function together(layers: readonly Layer[]): Layer | undefined {
  const rows = layers.flatMap((each, line) => each.rows.map((row) => ({ ...row, line })));
  return layers[0] && { ...layers[0], rows };
}

export function band(x: Values, lower: Values, upper: Values, style?: Style): Layer {
  const rows = thinLine(x, lower).map((i) => ({ x: x[i], y: lower[i], y2: upper[i] }));
  return layer("area", rows, { color: COLORS[0], opacity: 0.16, ...style });
}

/** Lines across the panel at these values of one axis. */
export function guides(axis: "x" | "y", values: readonly number[], style?: Style): Layer {
  const rows = values.map((value) => ({ [axis]: value }));
  return layer("rule", rows, { color: GREY, strokeWidth: 0.8, ...style });
}

export const cutoffs = (axis: "x" | "y", values: readonly number[]): Layer =>
  guides(axis, values, { strokeDash: [3, 3] });

/** Names up to four points, those of greatest `size` above `least`, except where the names would collide. */
export function namesOfExtremes(
  x: Values,
  y: Values,
  name: (i: number) => unknown,
  { size = y, least = 0 }: { readonly size?: Values; readonly least?: number } = {},
): Layer {
  let top: number[] = [];
  for (let i = 0; i < size.length; i++) {
    const bar = top.length < 4 ? least : Math.abs(size[top[3]]);
    if (Math.abs(size[i]) > bar && Number.isFinite(size[i])) {
      top = [...top, i].sort((a, b) => Math.abs(size[b]) - Math.abs(size[a])).slice(0, 4);
    }
  }
  const [width, height] = [x, y].map((values) => extent(values)).map(([low, high]) => high - low);
  const collide = (i: number, j: number): boolean =>
    Math.abs(x[i] - x[j]) <= 0.012 * width * (1 + String(name(j)).length) && Math.abs(y[i] - y[j]) <= 0.04 * height;
  const rows = top
    .filter((i, k) => !top.slice(0, k).some((j) => collide(i, j)))
    .map((i) => ({ x: x[i], y: y[i], text: String(name(i)) }));
  return layer("text", rows, { align: "left", dx: 5, dy: -4, fontSize: 10, color: INK });
}

/** Spreads the points of a category sideways, evenly and without a seed, by the golden ratio. */
export const jitter = (position: number, i: number): number => position + 0.36 * (((0.5 + i * 0.618034) % 1) - 0.5);

/** Sets the k-th of `count` series a little apart from the others at a category. */
export const dodge = (k: number, count: number): number => (k - (count - 1) / 2) * Math.min(0.24, 0.6 / count);
