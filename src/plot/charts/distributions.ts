// Histograms of replicates, and the null distribution of a statistic.
import { fUpper } from "../../numeric/distributions/f";
import { chiSquareUpper } from "../../numeric/distributions/gamma";
import type { SampleBootstrap } from "../../resampling/samples/types";
import type { Resample } from "../../resampling/types";
import { describeTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type Chart, captionOf, choose, confidence, ifPossible } from "../chart";
import { COLORS, INK, type Panel, type Values } from "../figure/figure";
import { band, DASHED, guides, layer, line } from "../figure/marks";
import { evenlySpaced, extent, roundStep } from "../figure/thinning";

function histogram(title: string, draws: Values, mark: number, limits: readonly number[], weights?: Values): Panel {
  const [low, high] = extent(draws);
  const bins = Math.min(40, Math.max(8, Math.sqrt(draws.length)));
  const step = roundStep(high - low || Math.abs(low) || 1, bins);
  // Bars are centred on round values, where a discrete statistic has its own.
  const start = (Math.round(low / step) - 0.5) * step;
  const shares = new Map<number, number>();
  for (let i = 0; i < draws.length; i++) {
    const bin = Math.floor((draws[i] - start) / step);
    if (Number.isFinite(bin)) shares.set(bin, (shares.get(bin) ?? 0) + (weights?.[i] ?? 1 / draws.length));
  }
  const bars = Array.from(shares, ([k, share]) => ({
    x: start + k * step,
    x2: start + (k + 1) * step,
    y: 0,
    y2: share,
  }));
  const layers = [
    layer("rect", bars, { fill: "#9cc5de", stroke: COLORS[0], strokeWidth: 0.4 }),
    guides("x", limits, { color: COLORS[1], strokeDash: DASHED, strokeWidth: 1.3 }),
    guides("x", [mark], { color: INK, strokeWidth: 1.5 }),
  ];
  return { x: { title }, y: { title: "Share", domain: [0, 1.06 * Math.max(0.01, ...shares.values())] }, layers };
}

export const resampleChart = (): Chart<Resample> => ({
  applies: ({ draws }) => draws.length > 1,
  draw(result, settings) {
    const { terms, coefficients, draws, weights, scaleFactor } = result;
    const { title, formula, level } = captionOf(result);
    const { positions, note } = choose(terms, settings, 9);
    // A jackknife's replicates lie far closer together than its interval.
    const isBootstrap = result.kind === "bootstrap";
    const stretch = isBootstrap ? Math.sqrt(scaleFactor) : 1;
    const table = isBootstrap ? ifPossible(() => result.table({ level: settings.level })) : undefined;
    const panels = positions.map((j) => {
      const values = draws.map((draw) => coefficients[j] + stretch * (draw[j] - coefficients[j]));
      return histogram(terms[j], values, coefficients[j], table ? [table[j].lower, table[j].upper] : [], weights);
    });
    const count = `${draws.length} replicates${stretch === 1 ? "" : ", rescaled"}`;
    const key = `${count}. Solid: the estimate${table ? `. Dashed: ${confidence(settings.level ?? level)} limits` : ""}`;
    return { title, notes: [formula, key, note], panels };
  },
});

export const sampleBootstrapChart = (): Chart<SampleBootstrap> => ({
  draw: (result) => ({
    title: captionOf(result).title,
    notes: [`${result.draws.length} replicates. Solid: the estimate. Dashed: its confidence limits`],
    panels: [histogram("Statistic", result.draws, result.estimate, result.interval)],
  }),
});

export const simulatedNullChart = (): Chart<Test & { readonly draws: Float64Array }> => ({
  draw: (test) => ({
    title: test.method,
    notes: [describeTest(test), `${test.draws.length} replicates under the null hypothesis. Line: the statistic`],
    panels: [histogram("Statistic", test.draws, test.statistic, [])],
  }),
});

function upperTailOf({ df }: Test): ((x: number) => number) | undefined {
  if (df === undefined) return undefined;
  return typeof df === "number" ? (x) => chiSquareUpper(x, df) : (x) => fUpper(x, df[0], df[1]);
}

export const nullChart = (): Chart<Test> => ({
  // Only where the p-value did come from chi-square or F.
  applies(test) {
    const tail = test.statistic >= 0 && test.statistic < Infinity ? upperTailOf(test)?.(test.statistic) : undefined;
    return tail !== undefined && Math.abs(tail - test.pValue) <= 1e-9 * test.pValue;
  },
  draw(test) {
    const tail = upperTailOf(test) ?? (() => 0);
    let reach = 1;
    while (tail(reach) > 0.002 && reach < 1e9) reach *= 1.25;
    const isInView = test.statistic <= 4 * reach;
    const end = isInView ? Math.max(reach, 1.1 * test.statistic) : reach;
    const half = end / 400;
    const density = (x: number): number => (tail(Math.max(0, x - half)) - tail(x + half)) / (2 * half);
    // On one degree of freedom the density has a pole at 0, which would flatten the rest.
    const start = [test.df].flat()[0] === 1 ? reach / 50 : half;
    const x = evenlySpaced(start, end, 200);
    const beyond = isInView ? evenlySpaced(Math.max(start, test.statistic), end, 100) : [];
    const y = x.map(density);
    const layers = [
      band(beyond, new Float64Array(beyond.length), beyond.map(density), { color: COLORS[1], opacity: 0.4 }),
      line(x, y),
      isInView && guides("x", [test.statistic], { color: COLORS[1], strokeWidth: 1.5 }),
    ];
    const title = typeof test.df === "number" ? "Chi-square" : "F";
    return {
      title: test.method,
      notes: [describeTest(test), !isInView && "The statistic lies far to the right"],
      panels: [
        { x: { title, domain: [0, end] }, y: { title: "Null density", domain: [0, 1.05 * extent(y)[1]] }, layers },
      ],
    };
  },
});
