// Estimates with their intervals, a row each.
import type { PairwiseComparisons } from "../../anova/comparisons";
import type { RankComparisons } from "../../classical/comparisons/pairwise";
import type { CellInterval } from "../../classical/counts/cell-intervals";
import type { GeeEfficiency } from "../../clustered/resistant/efficiency";
import { INTERCEPT } from "../../formula/model";
import { formatPValue } from "../../results/printing/numbers";
import { describeTest } from "../../results/test";
import type { Estimates, Result, Table, Test } from "../../results/types";
import { type Chart, captionOf, choose, confidence, isRestored } from "../chart";
import { type Axis, type Figure, INK, type Layer, type Panel } from "../figure/figure";
import { cutoffs, DASHED, dodge, layer } from "../figure/marks";
import { extent } from "../figure/thinning";
import type { PlotSettings } from "../options";
import { leastSquaresBeside } from "./least-squares";

export interface Interval {
  readonly estimate: number | null;
  readonly lower?: number | null;
  readonly upper?: number | null;
  /** Written beside the point. */
  readonly remark?: string;
}

const MOST_ROWS = 50;

/** A row for each label, with an interval from each set. One without an end runs to the edge and gets an arrow. */
function forest(labels: readonly string[], sets: readonly Interval[][], x: Axis, reference?: number): Panel {
  const [scaled, unscaled] = x.log ? [Math.log, Math.exp] : [Number, Number];
  const values = sets.flat().flatMap(({ estimate, lower, upper }) => [estimate, lower, upper]);
  const [low, high] = extent([...values, reference].map((value) => scaled(value ?? Number.NaN)));
  const margin = 0.15 * (high - low || 1);
  const held = (value?: number | null): number =>
    unscaled(Math.min(high + margin, Math.max(low - margin, scaled(value ?? Number.NaN))));
  const layers = sets.flatMap((set, series): Layer[] => {
    const rows = set.map((row, k) => ({ ...row, y: k + dodge(series, sets.length) }));
    const bars = rows.map(({ lower, upper, y }) => ({ x: held(lower), x2: held(upper), y }));
    const dots = rows.map(({ estimate, y }) => ({
      x: Number.isFinite(scaled(estimate ?? Number.NaN)) ? held(estimate) : Number.NaN,
      y,
    }));
    const remarks = rows.flatMap(({ remark }, k) => (remark ? [{ ...dots[k], text: remark }] : []));
    const arrows = (end: "lower" | "upper", shape: string): Layer => {
      const open = rows.filter((row) => Math.abs(scaled(row[end] ?? Number.NaN)) === Infinity);
      const tips = open.map((row) => ({ x: held(row[end]), y: row.y }));
      return layer("point", tips, { series, shape, filled: true, opacity: 1, size: 50 });
    };
    return [
      layer("rule", bars, { series, strokeWidth: 1.6, strokeDash: series > 0 ? DASHED : undefined }),
      layer("point", dots, { series, filled: true, opacity: 1, size: 44, shape: series > 0 ? "diamond" : "circle" }),
      layer("text", remarks, { dy: -10, fontSize: 10, color: INK }),
      arrows("lower", "triangle-left"),
      arrows("upper", "triangle-right"),
    ];
  });
  const height = Math.max(56, labels.length * (labels.length > 20 ? 9 + 7 * sets.length : 22 + 8 * sets.length));
  return { x, y: { labels }, height, layers: [cutoffs("x", reference === undefined ? [] : [reference]), ...layers] };
}

/** A forest of one set, of which the option `terms` may choose rows. */
function labelled(
  labels: readonly string[],
  rows: readonly Interval[],
  settings: PlotSettings,
  heading: Pick<Figure, "title" | "notes"> & { readonly x: Axis; readonly reference?: number },
): Figure {
  const { positions, note } = choose(labels, settings, MOST_ROWS);
  const [names, set] = [positions.map((j) => labels[j]), positions.map((j) => rows[j])];
  const { title, notes = [], x, reference } = heading;
  return { title, notes: [...notes, note], series: { names: [""] }, panels: [forest(names, [set], x, reference)] };
}

/** `ratio` names the exponentials of the coefficients, which are then drawn instead. */
export const coefficientChart = ({ besideLeastSquares = false, ratio = "" } = {}): Chart<Estimates> => ({
  applies: (fit) => fit.terms.length > 0,
  draw(fit, settings) {
    const { level } = settings;
    const rows = fit.table({ level, exponentiate: ratio ? true : undefined });
    const all = rows.map((_, j) => j);
    const slopes = all.filter((j) => rows[j].term !== INTERCEPT);
    const selected = slopes.filter((j) => fit.coefficients[j] !== 0 || fit.standardErrors[j] > 0);
    const candidates = [selected, slopes, all].find((each) => each.length > 0);
    const { positions, note } = choose(fit.terms, settings, MOST_ROWS, candidates);
    const sets: Interval[][] = [positions.map((j) => rows[j])];

    const rival = besideLeastSquares && !isRestored(fit) ? leastSquaresBeside(fit) : undefined;
    const table = rival?.fit.table({ level }) ?? [];
    if (rival) sets.push(positions.map((j) => table[rival.terms.indexOf(fit.terms[j])] ?? { estimate: null }));
    const { title, formula, level: own } = captionOf(fit);
    const axis = { title: `${ratio || "Estimate"}, with ${confidence(level ?? own)} interval`, log: ratio !== "" };
    const labels = positions.map((j) => fit.terms[j]);
    return {
      title,
      notes: [formula, note],
      series: { names: rival ? [title, "Least squares"] : [""], dashed: 1 },
      panels: [forest(labels, sets, axis, ratio ? 1 : 0)],
    };
  },
});

type Estimated = Result & Pick<Test, "estimate" | "interval" | "comparison">;

export const estimateChart = (): Chart<Estimated> => ({
  applies: ({ estimate, interval }) => Boolean(interval) && [estimate, ...(interval ?? [])].some(Number.isFinite),
  draw(result, settings) {
    const { title, formula, level, parameter = "estimate", nullValue } = captionOf(result);
    const { estimate = null, interval, comparison = "" } = result;
    const name = `${parameter[0].toUpperCase()}${parameter.slice(1)}`;
    return labelled([comparison], [{ estimate, lower: interval?.[0], upper: interval?.[1] }], settings, {
      title,
      notes: [formula, "pValue" in result && describeTest(result as Test)],
      x: {
        title: `${name}, with ${level ? confidence(level) : "confidence"} interval`,
        log: /ratio/.test(parameter) && nullValue === 1,
      },
      reference: nullValue,
    });
  },
});

const pairName = ({ first, second }: { first: string; second: string }): string => `${first} − ${second}`;

export const contrastChart = (): Chart<PairwiseComparisons> => ({
  draw(result, settings) {
    const { title, formula } = captionOf(result);
    const x = { title: `Difference, with ${confidence(result.level)} interval (adjustment: ${result.adjust})` };
    return labelled(result.rows.map(pairName), result.rows, settings, { title, notes: [formula], x, reference: 0 });
  },
});

export const rankComparisonChart = (what: string): Chart<RankComparisons> => ({
  draw(result, settings) {
    const { title, formula } = captionOf(result);
    const rows = result.rows.map(({ estimate, pValue }) => ({ estimate, remark: formatPValue(pValue) }));
    const notes = [formula, `Above each point: its p-value (adjustment: ${result.adjust})`];
    return labelled(result.rows.map(pairName), rows, settings, { title, notes, x: { title: what }, reference: 0 });
  },
});

export const cellChart = (): Chart<Table<CellInterval>> => ({
  draw(result, settings) {
    const labels = result.rows.map(({ cell, pair }) => (pair ?? [cell]).map((each) => `[${each}]`).join(" − "));
    const title = `${result.rows[0]?.pair ? "Difference of shares" : "Share"}, with confidence interval`;
    return labelled(labels, result.rows, settings, { title: captionOf(result).title, x: { title }, reference: 0 });
  },
});

export const efficiencyChart = (): Chart<GeeEfficiency> => ({
  draw(result, settings) {
    const rows = result.efficiencies.map((estimate) => ({ estimate }));
    const heading = { title: captionOf(result).title, x: { title: "Efficiency" }, reference: 1 };
    return labelled(result.terms, rows, settings, heading);
  },
});

/** The p-values of a table of tests. */
export const pValueChart = (): Chart<Table<{ readonly term: string; readonly pValue: number }>> => ({
  draw(result, settings) {
    const { title, formula } = captionOf(result);
    const rows = result.rows.map(({ pValue }) => ({ estimate: Math.max(pValue, 1e-16), remark: formatPValue(pValue) }));
    const heading = { title, notes: [formula], x: { title: "p-value (dashed: 0.05)", log: true }, reference: 0.05 };
    const labels = result.rows.map(({ term }) => term);
    return labelled(labels, rows, settings, heading);
  },
});
