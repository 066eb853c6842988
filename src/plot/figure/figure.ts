// A picture as charts describe it. Every position is a number and every field has a fixed name, so that
// nothing a user wrote is ever read by Vega as a field path or an expression.

export type Values = ArrayLike<number>;

export interface Datum {
  readonly x?: number;
  readonly y?: number;
  readonly x2?: number;
  readonly y2?: number;
  /** An index into the figure's series, which sets the colour. */
  readonly series?: number;
  /** Tells apart the lines of one layer. */
  readonly line?: number;
  readonly opacity?: number;
  /** A position on the figure's `shades`. */
  readonly shade?: number;
  readonly text?: string;
}

/** A Vega-Lite mark, and its rows, which all have the same fields. */
export interface Layer {
  readonly mark: { readonly type: string; readonly [property: string]: unknown };
  readonly rows: readonly Datum[];
  /** Whether overlapping points were merged. */
  readonly isThinned?: boolean;
}

export interface Axis {
  readonly title?: string;
  /** Makes the axis categorical: the names of the positions 0, 1, ..., from the left or the top. */
  readonly labels?: readonly string[];
  readonly domain?: readonly [number, number];
  readonly ticks?: readonly number[];
  readonly log?: boolean;
  /** Whether only whole numbers get ticks. */
  readonly whole?: boolean;
  /** The pixels between the labels and the panel. */
  readonly gap?: number;
  readonly hidden?: boolean;
}

export interface Panel {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly layers: readonly (Layer | false | undefined)[];
  readonly height?: number;
}

export interface Series {
  readonly title?: string;
  readonly names: readonly string[];
  /** The one that is drawn dashed. */
  readonly dashed?: number;
}

export interface Figure {
  readonly title: string;
  /** The lines under the title. */
  readonly notes?: readonly (string | false | undefined)[];
  readonly panels: readonly Panel[];
  /** The most panels side by side. Default 3, or 2 for four panels. */
  readonly columns?: number;
  readonly series?: Series;
  /** A diverging scale from -limit to limit. */
  readonly shades?: { readonly title: string; readonly limit: number };
}

/** After Okabe and Ito (2008), who chose them to stay distinct under colour blindness. */
export const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#555555"] as const;

export const INK = "#333333";
export const GREY = "#8c8c8c";
