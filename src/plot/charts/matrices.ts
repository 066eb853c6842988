import type { ChiSquareTest } from "../../classical/counts/chi-square";
import type { TransnormalRegression } from "../../highdim/transnormal/regression";
import { describeTest } from "../../results/test";
import type { Result } from "../../results/types";
import { type Chart, captionOf, choose } from "../chart";
import { type Axis, type Figure, INK } from "../figure/figure";
import { layer } from "../figure/marks";
import { extent } from "../figure/thinning";

type Matrix = readonly (readonly number[])[];

const MOST_SIDE = 80;

const numbered = (count: number): string[] => Array.from({ length: count }, (_, k) => String(k));

/** The entries at the labels of the axes, which may be fewer than the matrix has. */
function heatMap(matrix: Matrix, x: Axis, y: Axis, title: string, bound?: number): Pick<Figure, "panels" | "shades"> {
  const [across, down] = [x.labels ?? [], y.labels ?? []];
  const cells = down.flatMap((_, i) => across.map((_, j) => ({ x: j, y: i, shade: matrix[i][j] })));
  const limit = bound ?? (extent(cells.map(({ shade }) => Math.abs(shade)))[1] || 1);
  const tiles = cells.map(({ x, y, shade }) => ({ x: x - 0.5, x2: x + 0.5, y: y - 0.5, y2: y + 0.5, shade }));
  const isRoomy = across.length <= 10 && down.length <= 20;
  const numbers = [false, true].map((isDark) => {
    const own = cells.filter(({ shade }) => isRoomy && Math.abs(shade) > 0.75 * limit === isDark);
    const rows = own.map(({ x, y, shade }) => ({ x, y, text: shade.toFixed(2).replace("-", "−") }));
    return layer("text", rows, { fontSize: 11, color: isDark ? "white" : INK });
  });
  const layers = [layer("rect", tiles, isRoomy ? { stroke: "white" } : {}), ...numbers];
  return { shades: { title, limit }, panels: [{ x, y, layers, height: Math.min(420, 56 * down.length) }] };
}

export const correlationChart = (): Chart<
  Result & { readonly correlation: Matrix; readonly names?: readonly string[] }
> => ({
  draw(result, settings) {
    const { correlation, names = numbered(correlation.length) } = result;
    const { positions, note } = choose(names, settings, MOST_SIDE);
    const axis = { labels: positions.map((j) => names[j]) };
    const shown = positions.map((i) => positions.map((j) => correlation[i][j]));
    return { title: captionOf(result).title, notes: [note], ...heatMap(shown, axis, axis, "Correlation", 1) };
  },
});

export const slopeChart = (): Chart<TransnormalRegression> => ({
  draw(result, settings) {
    const { predictors, responses, coefficients } = result;
    const { positions, note } = choose(predictors, settings, MOST_SIDE);
    const shown = positions.map((j) => coefficients.map((row) => row[j]));
    const [x, y] = [{ labels: responses.slice(0, MOST_SIDE) }, { labels: positions.map((j) => predictors[j]) }];
    const notes = ["Slopes of the normal scores", note];
    return { title: captionOf(result).title, notes, ...heatMap(shown, x, y, "Slope") };
  },
});

export const cellResidualChart = (): Chart<ChiSquareTest> => ({
  draw(test) {
    const { residuals } = test;
    const matrix = (typeof residuals[0] === "number" ? [residuals] : residuals) as Matrix;
    const [x, y] = [matrix[0], matrix].map(({ length }) => numbered(Math.min(length, MOST_SIDE)));
    const rows = matrix.length > 1 ? { title: "Row", labels: y } : { labels: [""] };
    const columns = { title: matrix.length > 1 ? "Column" : "Cell", labels: x };
    const isCut = Math.max(matrix.length, matrix[0].length) > MOST_SIDE;
    return {
      title: test.method,
      notes: [describeTest(test), "Pearson residuals", isCut && "Only the first cells are shown"],
      ...heatMap(matrix, columns, rows, "Residual"),
    };
  },
});
