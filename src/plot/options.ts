import { choice, integer, names, probability, type Schema, type Settings, text } from "../data/options";

const KINDS = [
  "fit",
  "residuals",
  "qq",
  "leverage",
  "influence",
  "weights",
  "coefficients",
  "estimates",
  "samples",
  "profile",
  "survival",
  "hazard",
  "process",
  "distribution",
  "path",
  "criterion",
  "matrix",
  "contours",
  "distances",
  "series",
  "forecast",
  "impulse-response",
  "link",
  "curve",
] as const;

/** The name of a picture. `plotKinds` lists those that a result has. */
export type PlotKind = (typeof KINDS)[number];

/** Options of `plot`. */
export interface PlotOptions {
  /** Which picture. Default: the first of `plotKinds(result)`. */
  readonly kind?: PlotKind;
  /** The coefficients, predictors or series to show, where the picture has a row or a panel for each. */
  readonly terms?: string | readonly string[];
  /** The level of the intervals that the plot computes. Default 0.95. Those that a result holds keep their own. */
  readonly level?: number;
  /** The number of steps of a forecast or of a fit's impulse responses. Default 12. */
  readonly horizon?: number;
  /** Replaces the title. */
  readonly title?: string;
  /** The width in pixels that the panels share, without the outer labels. Default 440, or 620 for several columns. */
  readonly width?: number;
  /** The height of each panel in pixels. By default it suits the picture. */
  readonly height?: number;
}

export const plotOptions = () =>
  ({
    kind: choice(KINDS),
    terms: names(),
    level: probability(),
    horizon: integer({ min: 1, max: 1000 }).default(12),
    title: text(),
    width: integer({ min: 100, max: 10_000 }),
    height: integer({ min: 50, max: 10_000 }),
  }) satisfies Schema<PlotOptions>;

export type PlotSettings = Settings<typeof plotOptions>;
