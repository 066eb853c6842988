// The data of a classical test, and the cells of an analysis of variance.
import type { RankAnova } from "../../anova/types";
import { PAIRS, SAMPLES } from "../../classical/observed";
import { sorted } from "../../numeric/order-statistics";
import { internalOf } from "../../results/internals";
import { describeTest } from "../../results/test";
import type { Result, Test } from "../../results/types";
import { type Chart, captionOf, choose, modelOf, namesIn } from "../chart";
import { COLORS, type Layer, type Panel } from "../figure/figure";
import { cutoffs, dodge, jitter, layer, line, points } from "../figure/marks";

const MOST_PANELS = 12;

/** Tukey's (1977) boxes: hinges, and whiskers to the last values within 1.5 boxes of them. */
function boxes(samples: readonly Float64Array[]): Layer[] {
  const summaries = samples.map((sample, x) => {
    const values = sorted(sample);
    const at = (depth: number): number => (values[Math.floor(depth)] + values[Math.ceil(depth)]) / 2;
    const last = values.length - 1;
    const hinge = Math.floor(last / 2) / 2;
    const [low, middle, high] = [at(hinge), at(last / 2), at(last - hinge)];
    const bottom = values.find((value) => value >= low - 1.5 * (high - low));
    const top = values.findLast((value) => value <= high + 1.5 * (high - low));
    const sides = { x: x - 0.28, x2: x + 0.28 };
    const whiskers = [
      { x, y: bottom ?? low, y2: low },
      { x, y: high, y2: top ?? high },
    ];
    return { box: { ...sides, y: low, y2: high }, median: { ...sides, y: middle }, whiskers };
  });
  const color = COLORS[0];
  return [
    layer(
      "rect",
      summaries.map(({ box }) => box),
      { fill: color, fillOpacity: 0.12, stroke: color, strokeWidth: 1 },
    ),
    layer(
      "rule",
      summaries.flatMap(({ whiskers }) => whiskers),
      { color },
    ),
    layer(
      "rule",
      summaries.map(({ median }) => median),
      { color, strokeWidth: 2.4 },
    ),
  ];
}

const headingOf = (result: Result): { title: string; notes: (string | false)[] } => ({
  title: captionOf(result).title,
  notes: ["pValue" in result && describeTest(result as Test)],
});

export const sampleChart = (): Chart<Result> => ({
  applies: (result) => internalOf(result, SAMPLES) !== undefined,
  draw(result, settings) {
    const { samples = [], names = [] } = internalOf(result, SAMPLES) ?? {};
    const { formula, nullValue } = captionOf(result);
    const { response = "Value", group } = namesIn(formula);
    const { positions, note } = choose(names, settings, 60);
    const shown = positions.map((k) => samples[k]);
    const x = shown.flatMap((sample, k) => Array.from(sample, (_, i) => jitter(k, i)));
    const y = shown.flatMap((sample) => Array.from(sample));
    const tested = samples.length === 1 && nullValue !== undefined ? [nullValue] : [];
    const layers = [cutoffs("y", tested), points(x, y), ...boxes(shown)];
    const { title, notes } = headingOf(result);
    const axis = { title: group, labels: positions.map((k) => names[k]) };
    return { title, notes: [...notes, note], panels: [{ x: axis, y: { title: response }, layers }] };
  },
});

export const pairChart = (): Chart<Result> => ({
  draw(result) {
    const { x = [], y = [] } = internalOf(result, PAIRS) ?? {};
    return { ...headingOf(result), panels: [{ x: { title: "x" }, y: { title: "y" }, layers: [points(x, y)] }] };
  },
});

/** The first factor runs along the axis, the second has a line for each level, and the others a panel. */
export const profileChart = (): Chart<RankAnova> => ({
  applies: ({ factors }) => factors.length > 0,
  draw(result) {
    const { cells, factors } = result;
    const model = modelOf(result);
    const coded = factors.flatMap((name) => model.variables.find(({ label }) => label === name)?.factor ?? []);
    const [along, across = [""]] = coded.map(({ levels }) => levels);
    const nameOf = (levels: readonly string[]): string =>
      levels
        .slice(2)
        .map((level, j) => `${factors[j + 2]}: ${level}`)
        .join(", ");
    const titles = [...new Set(cells.map(({ levels }) => nameOf(levels)))];
    // With covariates the cells are adjusted, and the raw data would not lie around them.
    const showsData = model.variables.length === coded.length && coded.length <= 2 && across.length <= COLORS.length;
    const panels = titles.slice(0, MOST_PANELS).map((title): Panel => {
      const layers = across.slice(0, 30).flatMap((level, series) => {
        const own = cells.filter(({ levels }) => nameOf(levels) === title && (levels[1] ?? "") === level);
        const shift = dodge(series, across.length) / 2;
        const x = own.map(({ levels }) => along.indexOf(levels[0]) + shift);
        const y = own.map(({ estimate }) => estimate);
        const isOwn = (_: number, i: number): boolean => showsData && (coded[1]?.codes[i] ?? 0) === series;
        const seen = Float64Array.from(coded[0].codes, (code, i) => code + shift + jitter(0, i) / 5).filter(isOwn);
        return [
          points(seen, model.y.filter(isOwn), { series, opacity: 0.3, size: 16 }),
          line(x, y, { series }),
          points(x, y, { series, size: 60, opacity: 1 }),
        ];
      });
      return { title, x: { title: factors[0], labels: along }, y: { title: model.responseName }, layers };
    });
    const isCut = titles.length > MOST_PANELS || across.length > 30;
    return {
      title: "Estimates of the cells",
      notes: [`${captionOf(result).title}: ${model.formula}`, isCut && "Only the first cells are shown"],
      series: { title: factors[1], names: across },
      panels,
    };
  },
});
