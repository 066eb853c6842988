// The one place that knows the layout of a Vega-Lite specification.
import type { PlotSettings } from "../options";
import { type Axis, COLORS, type Figure, INK, type Layer, type Panel } from "./figure";
import { DASHED } from "./marks";
import { extent } from "./thinning";

/** A Vega-Lite 6 specification: plain JSON, for `toSvg`, vega-embed or a notebook. */
export interface PlotSpec {
  /** The address that names the version of Vega-Lite. Nothing is fetched from it. */
  readonly $schema: string;
  /** The picture in words, for a caption or a screen reader. */
  readonly description: string;
  readonly [property: string]: unknown;
}

/** What the axis of an inner panel takes up. */
const GUTTER = 62;
const NARROWEST_PANEL = 150;
const PIXELS_PER_LETTER = 5.6;

const theme = (): object => ({
  font: "Helvetica, Arial, sans-serif",
  // Otherwise Vega-Lite pastes the titles into an expression that describes each mark.
  aria: false,
  view: { stroke: null },
  axis: {
    ...{ grid: false, domainColor: INK, tickColor: INK, tickSize: 4, labelColor: INK, labelFontSize: 11 },
    ...{ labelPadding: 3, labelFlush: false, titleFontSize: 12, titleFontWeight: "normal", titlePadding: 8 },
  },
  legend: { labelFontSize: 11, titleFontSize: 11, labelLimit: 260, titleLimit: 260, offset: 10, titlePadding: 3 },
});

const layersOf = ({ layers }: Panel): Layer[] =>
  layers.filter((layer): layer is Layer => Boolean(layer && layer.rows.length > 0));

/** Vega reads a title of "if", "__proto__" or "constructor" as a variable. A space stops that, and is not drawn. */
const asText = (text: string): string => (text === "if" || text in Object.prototype ? `${text} ` : text);

function wrap(text: string, width: number): string[] {
  const most = Math.floor(width / PIXELS_PER_LETTER);
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < most) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map(asText);
}

/** `parameter` holds the labels: they are looked up as data, and are never part of an expression. */
function categoricalAxis(channel: "x" | "y", labels: readonly string[], parameter: string, length: number) {
  const room = length / labels.length;
  const every = Math.ceil((channel === "x" ? 17 : 11) / room);
  const isCrowded = channel === "x" && labels.some((label) => label.length * 6.2 > room);
  return {
    scale: { domain: [-0.5, labels.length - 0.5], nice: false, zero: false, reverse: channel === "y" },
    axis: {
      values: labels.map((_, k) => k).filter((k) => k % every === 0),
      tickCount: labels.length,
      ...{ labelExpr: `${parameter}[datum.value]`, labelLimit: 260, labelOverlap: false },
      ...(isCrowded && { labelAngle: -45, labelAlign: "right" }),
      ...(channel === "y" && { domain: false, ticks: false, labelPadding: 8 }),
    },
  };
}

function numericAxis(channel: "x" | "y", { domain, ticks, log, whole }: Axis, layers: Layer[], length: number) {
  const [low, high] = extent(
    layers.flatMap(({ rows }) => rows.flatMap((row) => [row[channel] ?? Number.NaN, row[`${channel}2`] ?? Number.NaN])),
  );
  const size = Math.max(-low, high);
  const isExtreme = size >= 1e7 || (size > 0 && size < 1e-4);
  const tickCount = Math.max(3, Math.round(length / (channel === "x" ? 65 : 48)));
  const range = domain ? { domain } : { padding: 9 };
  if (log) {
    return {
      scale: { type: "log", nice: false, ...range },
      axis: {
        format: "~g",
        values: logTicks(low, high, tickCount),
        labelOverlap: true,
        labelExpr: "format(datum.value, '~g')",
      },
    };
  }
  return {
    scale: { zero: false, nice: false, ...range },
    axis: {
      format: low === high && !domain ? "~g" : isExtreme ? "~e" : "f",
      tickCount,
      values: ticks,
      tickMinStep: whole ? 1 : undefined,
    },
  };
}

/** The finest round values that do not crowd a logarithmic axis. */
function logTicks(low: number, high: number, count: number): number[] | undefined {
  const [first, last] = [low, high].map((value) => Math.floor(Math.log10(value)));
  if (!(last - first < 12)) return undefined;
  const powers = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const ladders = [[1, 1.1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1]].map((steps) =>
    powers.flatMap((power) => steps.map((step) => Number(`${step}e${power}`))).filter((v) => v >= low && v <= high),
  );
  return ladders.find((ticks) => ticks.length <= count + 2 && ticks.length >= 3);
}

function colorings({ series, shades }: Figure, width: number): { series?: object; shade?: object } {
  const names = series?.names ?? [];
  const isNamed = names.length > 1 && names.length <= COLORS.length;
  const entry = 40 + 6.5 * extent(names.map((name) => Math.min(name.length, 40)))[1];
  const legend = {
    ...{ title: series?.title ? asText(series.title) : null, labelExpr: "seriesNames[datum.value]", orient: "bottom" },
    ...{ symbolType: "stroke", symbolStrokeWidth: 2.2, symbolSize: 320, symbolOpacity: 1 },
    columns: Math.max(1, Math.floor(width / entry)),
    symbolDash: { expr: `datum.value === ${series?.dashed ?? -1} ? [${DASHED}] : [1, 0]` },
  };
  return {
    series: {
      ...{ field: "series", type: "nominal", legend: isNamed ? legend : null },
      scale: { domain: names.map((_, k) => k), range: [...COLORS] },
    },
    shade: shades && {
      ...{ field: "shade", type: "quantitative", legend: { title: shades.title, gradientThickness: 10 } },
      scale: { domain: [-shades.limit, 0, shades.limit], range: [COLORS[1], "#ffffff", COLORS[0]], interpolate: "lab" },
    },
  };
}

function panelSpec(panel: Panel, index: number, size: { x: number; y: number }, colors: ReturnType<typeof colorings>) {
  const layers = layersOf(panel);
  const [x, y] = (["x", "y"] as const).map((channel) => {
    const { labels, title, hidden, gap } = panel[channel];
    const { scale, axis } = labels
      ? categoricalAxis(channel, labels, `${channel}Labels${index}`, size[channel])
      : numericAxis(channel, panel[channel], layers, size[channel]);
    return {
      field: channel,
      type: "quantitative",
      scale,
      axis: hidden ? null : { ...axis, ...(gap && { labelPadding: gap }), title: title ? asText(title) : null },
    };
  });
  const channels = {
    x: { x },
    y: { y },
    x2: { x2: { field: "x2" } },
    y2: { y2: { field: "y2" } },
    series: { color: colors.series },
    shade: { color: colors.shade },
    line: { detail: { field: "line", type: "nominal" } },
    opacity: { opacity: { field: "opacity", type: "quantitative", scale: null } },
    text: { text: { field: "text", type: "nominal" } },
  };
  const encodingOf = ({ rows }: Layer): object =>
    Object.assign({}, ...Object.entries(channels).map(([field, channel]) => field in rows[0] && channel));
  return {
    title: panel.title && {
      text: asText(panel.title),
      fontSize: 11.5,
      anchor: "start",
      frame: "group",
      limit: size.x + 30,
    },
    ...{ width: size.x, height: size.y },
    layer: layers.map((layer) => ({ data: { values: layer.rows }, mark: layer.mark, encoding: encodingOf(layer) })),
  };
}

export function toVegaLite(figure: Figure, settings: PlotSettings): PlotSpec {
  const { panels, series } = figure;
  const wanted = Math.min(panels.length, figure.columns ?? (panels.length === 4 ? 2 : 3));
  const width = settings.width ?? (wanted > 1 ? 620 : 440);
  const columns = Math.max(1, Math.min(wanted, Math.floor((width + GUTTER) / (NARROWEST_PANEL + GUTTER))));
  const across = Math.round((width + GUTTER) / columns - GUTTER);
  const usual = Math.round(Math.min(320, Math.max(170, across * (panels.length > 1 ? 0.72 : 0.64))));
  const colors = colorings(figure, width);

  const title = settings.title ?? figure.title;
  const isThinned = panels.some((panel) => layersOf(panel).some((layer) => layer.isThinned));
  const notes = [...(figure.notes ?? []), isThinned && "Overlapping points are drawn once, darker for more"].filter(
    (note): note is string => Boolean(note),
  );
  const labels = panels.flatMap((panel, k) =>
    (["x", "y"] as const).map((channel) => ({ name: `${channel}Labels${k}`, value: panel[channel].labels })),
  );
  const spec = {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description: [title, ...notes].join(". "),
    title: {
      ...{ text: wrap(title, (width + GUTTER) / 1.3), subtitle: notes.flatMap((note) => wrap(note, width + GUTTER)) },
      ...{
        anchor: "start",
        fontSize: 14,
        offset: 12,
        subtitleFontSize: 11,
        subtitleColor: "#595959",
        subtitlePadding: 5,
      },
      limit: 1.5 * (width + GUTTER),
    },
    ...{ background: "white", padding: 10, columns, spacing: 18, config: theme() },
    params: [...labels, { name: "seriesNames", value: series?.names }].filter(({ value }) => value),
    concat: panels.map((panel, k) => {
      const isFixed = panel.x.hidden && panel.height;
      return panelSpec(panel, k, { x: across, y: isFixed || (settings.height ?? panel.height ?? usual) }, colors);
    }),
  };
  // Drops what is undefined, and shares nothing with the result or between layers.
  return JSON.parse(JSON.stringify(spec));
}
