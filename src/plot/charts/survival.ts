import type { Model } from "../../formula/model";
import { internalOf } from "../../results/internals";
import { formatPValue } from "../../results/printing/numbers";
import { describeTest } from "../../results/test";
import type { Test } from "../../results/types";
import type { RankAftFit } from "../../survival/aft/types";
import { COMPARED_TIMES } from "../../survival/censored-input";
import type { CoxFit } from "../../survival/cox/types";
import { kaplanMeier } from "../../survival/curves/kaplan-meier";
import type { KaplanMeier } from "../../survival/curves/types";
import type { ScoreProcessTest } from "../../survival/semi-competing/types";
import type { TauProcess, TauTest } from "../../survival/tau/types";
import { type Chart, captionOf, choose, confidence, ifPossible, modelOf, namesIn, rowsUsed } from "../chart";
import type { Layer } from "../figure/figure";
import { COLORS, type Figure, INK, type Panel } from "../figure/figure";
import { band, columnOf, guides, layer, line, points, type Style, together } from "../figure/marks";
import { evenlySpaced, extent, roundStep } from "../figure/thinning";
import type { PlotSettings } from "../options";
import { indexPanel } from "./diagnostics";

const STEPS = { interpolate: "step-after" };
const CENSORED = { shape: "M0,-1L0,1", filled: false, size: 44, strokeWidth: 1, opacity: 1 };
const MOST_BANDS = 4;
const MOST_TICKS = 500;

interface Naming {
  readonly response?: string;
  readonly group?: string;
}

function curveFigure(curves: KaplanMeier, naming: Naming, settings: PlotSettings, isHazard = false): Figure {
  const all = curves.groups.map(({ group }) => group);
  const { positions, note } = choose(all, settings, COLORS.length);
  const names = positions.map((g) => all[g]);
  const [first, last] = extent(columnOf(curves.rows, "time"));
  const start = Math.min(0, first);
  const step = roundStep(last - start || 1, 6);
  const ticks = Array.from({ length: 12 }, (_, k) => (Math.ceil(start / step) + k) * step).filter((t) => t <= last);
  const domain = [start, last + 0.02 * (last - start || 1)] as const;
  const censorings = curves.rows.reduce((count, { censored }) => count + Number(censored > 0), 0);
  const hasTicks = censorings > 0 && censorings <= MOST_TICKS;
  const hasBands = !isHazard && names.length <= MOST_BANDS;

  const layers = names.flatMap((name, series) => {
    const origin = { time: start, survival: 1, lower: 1, upper: 1, cumulativeHazard: 0, censored: 0 };
    const rows = [origin, ...curves.rows.filter(({ group }) => group === name)];
    const [time, field] = [columnOf(rows, "time"), isHazard ? ("cumulativeHazard" as const) : ("survival" as const)];
    // Where a curve reaches 0 it has no limits, and the band's last step must still be drawn up to there.
    const [lower, upper] = (["lower", "upper"] as const).map((end) => rows.map((row) => row[end] ?? row.survival));
    const censored = rows.filter((row) => row.censored > 0);
    return [
      hasBands && band(time, lower, upper, { series, ...STEPS, opacity: 0.13 }),
      line(time, columnOf(rows, field), { series, ...STEPS, strokeWidth: 1.6 }),
      hasTicks && points(columnOf(censored, "time"), columnOf(censored, field), { series, ...CENSORED }),
    ];
  });
  const counts = curves
    .at(ticks)
    .filter(({ group }) => names.includes(group))
    .map(({ time, group, atRisk }) => ({ x: time, y: names.indexOf(group), text: String(Math.round(atRisk)) }));
  const atRisk: Panel = {
    title: "Number at risk",
    x: { domain, hidden: true },
    y: { labels: names, gap: 9 + 3.5 * String(curves.n).length },
    height: 16 * names.length,
    layers: [layer("text", counts, { fontSize: 11, color: INK })],
  };
  const y = isHazard ? { title: "Cumulative hazard" } : { title: "Survival", domain: [0, 1] as const };
  return {
    title: isHazard ? "Nelson-Aalen estimate" : "Kaplan-Meier estimate",
    notes: [
      hasBands && `Pointwise ${confidence(captionOf(curves).level)} bands`,
      hasTicks && "Ticks mark censoring",
      note,
    ],
    series: { title: naming.group, names },
    columns: 1,
    panels: [{ x: { title: naming.response ?? "Time", domain, ticks }, y, layers }, atRisk],
  };
}

export const curveChart = (what: "survival" | "hazard"): Chart<KaplanMeier> => ({
  draw: (curves, settings) => curveFigure(curves, namesIn(captionOf(curves).formula), settings, what === "hazard"),
});

/** The curves of the groups that a test compared. */
export const comparedChart = (): Chart<Test> => ({
  draw(test, settings) {
    const { time = [], status = [], groups } = internalOf(test, COMPARED_TIMES) ?? {};
    const group = Array.from(groups?.codes ?? [], (code) => groups?.levels[code]);
    const options = { level: settings.level, levels: { group: groups?.levels ?? [] } };
    const curves = kaplanMeier("Surv(time, status) ~ group", { time, status, group }, options);
    const figure = curveFigure(curves, namesIn(captionOf(test).formula), settings);
    return { ...figure, notes: [`${test.method}: ${describeTest(test)}`, ...(figure.notes ?? [])] };
  },
});

export const residualCurveChart = (): Chart<RankAftFit> => ({
  draw: (fit, settings) => curveFigure(fit.residualCurve, { response: "Residual" }, settings),
});

function processFigure(process: TauProcess, time = "Time", level?: number): Figure {
  const start = Math.min(0, process.rows[0]?.time ?? 0);
  const rows = [{ time: start, estimate: 0 }, ...process.rows];
  const x = columnOf(rows, "time");
  // Each limit costs a pass over the data.
  const limits = ifPossible(() => process.at(x.length <= 250 ? x : evenlySpaced(...extent(x), 50)));
  const shape = x.length <= 250 ? STEPS : {};
  const layers = [
    guides("y", [0]),
    limits && band(columnOf(limits, "time"), columnOf(limits, "lower"), columnOf(limits, "upper"), shape),
    line(x, columnOf(rows, "estimate"), STEPS),
  ];
  return {
    title: captionOf(process).title,
    notes: [limits && `Pointwise ${level ? confidence(level) : "confidence"} band`],
    panels: [{ x: { title: time }, y: { title: "Tau" }, layers }],
  };
}

export const processChart = (): Chart<TauProcess> => ({ draw: (process) => processFigure(process) });

export const tauChart = (): Chart<TauTest> => ({
  draw(test) {
    const { formula, level } = captionOf(test);
    const figure = processFigure(test.process, namesIn(formula).response, level);
    return { ...figure, notes: [`${test.comparison}: ${describeTest(test)}`, ...(figure.notes ?? [])] };
  },
});

export const baselineChart = (): Chart<CoxFit> => ({
  draw(fit, settings) {
    const strata = [...new Set(fit.baseline.map(({ stratum }) => stratum))];
    const { positions, note } = choose(strata, settings, COLORS.length);
    const layers = positions.map((s, series) => {
      const rows = fit.baseline.filter(({ stratum }) => stratum === strata[s]);
      const steps = [{ time: Math.min(0, rows[0].time), cumulativeHazard: 0 }, ...rows];
      return line(columnOf(steps, "time"), columnOf(steps, "cumulativeHazard"), { series, ...STEPS });
    });
    const { formula, timeName } = modelOf(fit) as Model<"survival">;
    return {
      title: "Baseline hazard",
      notes: [formula, note],
      series: { title: "Stratum", names: positions.map((s) => strata[s]) },
      panels: [{ x: { title: timeName }, y: { title: "Cumulative hazard" }, layers }],
    };
  },
});

export const dfbetaChart = (): Chart<CoxFit> => ({
  applies: ({ terms }) => terms.length > 0,
  draw(fit, settings) {
    const { positions, note } = choose(fit.terms, settings, 6);
    const panels = positions.map((j) => {
      const changes = fit.dfbeta.map((row) => row[j] / fit.standardErrors[j]);
      return { ...indexPanel("Change / SE", rowsUsed(fit), changes), title: fit.terms[j] };
    });
    return { title: "Influence of each row on the coefficients", notes: [captionOf(fit).formula, note], panels };
  },
});

export const censoredResidualChart = (): Chart<Pick<RankAftFit, "kind" | "summary" | "fitted" | "residuals">> => ({
  draw(fit) {
    const { status, formula, timeName } = modelOf(fit) as Model<"survival">;
    const layers = [{}, { filled: false, shape: "triangle-up" }].map((look, series) => {
      const [x, y] = [fit.fitted, fit.residuals].map((values) => values.filter((_, i) => status[i] !== series));
      return points(x, y, { series, ...look });
    });
    return {
      title: "Residuals against the fit",
      notes: [formula, "A censored row's error lies above its triangle"],
      series: { names: ["Event", "Censored"] },
      panels: [
        {
          x: { title: `Fitted ${timeName}, on the model's scale` },
          y: { title: "Residual" },
          layers: [guides("y", [0]), ...layers],
        },
      ],
    };
  },
});

/** Each observed process over those simulated under the model. */
export const scoreProcessChart = (): Chart<ScoreProcessTest> => ({
  applies: ({ paths }) => paths.length > 0,
  draw(test, settings) {
    const terms = [...new Set(test.paths.map(({ term }) => term))];
    const { positions, note } = choose(terms, settings, 3);
    const panels = positions.flatMap((j) =>
      test.rows.map(({ process, pValue }): Panel => {
        const own = test.paths.filter((point) => point.process === process && point.term === terms[j]);
        const path = (replicate: number, style: Style): Layer => {
          const rows = own.filter((point) => point.replicate === replicate);
          return line(columnOf(rows, "time"), columnOf(rows, "value"), { ...STEPS, ...style });
        };
        const simulated = [...new Set(own.map(({ replicate }) => replicate))].filter(Boolean).slice(0, 50);
        const layers = [together(simulated.map((k) => path(k, { color: "#c4c4c4", strokeWidth: 0.6 }))), path(0, {})];
        return {
          title: `${process}, p ${formatPValue(pValue)}`,
          x: { title: "Residual" },
          y: { title: terms[j] },
          layers,
        };
      }),
    );
    return { title: captionOf(test).title, notes: ["Grey: paths simulated under the model", note], panels };
  },
});
