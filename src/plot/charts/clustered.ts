import type { VarianceComponents } from "../../clustered/rank/components";
import { type LinkFunction, linkFunction } from "../../clustered/single-index/link-function";
import type { SingleIndexFit } from "../../clustered/single-index/single-index-gee";
import type { VarianceFunctionRow } from "../../clustered/single-index/variance-function";
import { formatNumber } from "../../results/printing/numbers";
import type { Table } from "../../results/types";
import { type Chart, captionOf, confidence, modelOf } from "../chart";
import { GREY } from "../figure/figure";
import { columnOf, guides, namesOfExtremes, points } from "../figure/marks";
import { bandedLayers, criterionFigure } from "./curves";

/** The link over the responses less their linear part. */
export const singleIndexChart = (): Chart<SingleIndexFit> => ({
  draw(fit, { level }) {
    const { y, columns, responseName, formula } = modelOf(fit);
    const { rows } = linkFunction(fit, { level });
    const partial = y.map((value, i) =>
      fit.linearCoefficients.reduce((rest, slope, j) => rest - slope * columns[j][i], value),
    );
    const layers = [points(fit.index, partial, { color: GREY }), ...bandedLayers(columnOf(rows, "index"), rows)];
    const title = columns.length > 0 ? `${responseName} less the linear part` : responseName;
    return {
      title: "Link of the single-index model",
      notes: [formula, `Pointwise ${confidence(level)} band`],
      panels: [{ x: { title: "Index" }, y: { title }, layers }],
    };
  },
});

export const bandwidthChart = (): Chart<SingleIndexFit> => ({
  applies: ({ path }) => Boolean(path?.length),
  draw(fit) {
    const path = (fit.path ?? []).toSorted((a, b) => a.bandwidth - b.bandwidth);
    const axis = { title: "Bandwidth, in SD of the index", log: true };
    return criterionFigure(fit, axis, columnOf(path, "bandwidth"), path, fit.bandwidth);
  },
});

const functionChart = <Along extends string>(along: Along, x: string, y: string) =>
  ({
    draw(result) {
      const rows = result.rows.toSorted((a, b) => a[along] - b[along]);
      const at = columnOf(rows, along);
      const layers = [...bandedLayers(at, rows), rows.length === 1 && points(at, [rows[0].estimate])];
      const panel = { x: { title: x }, y: { title: y }, layers };
      return { title: captionOf(result).title, notes: ["Shaded: confidence limits"], panels: [panel] };
    },
  }) satisfies Chart<Table<Record<Along | "estimate" | "lower" | "upper", number>>>;

export const linkChart = (): Chart<LinkFunction> => functionChart("index", "Index", "Link");

export const varianceChart = (): Chart<Table<VarianceFunctionRow>> => functionChart("time", "Time", "Variance");

export const clusterEffectChart = (): Chart<VarianceComponents> => ({
  draw(result) {
    const rows = result.rows.toSorted((a, b) => a.effect - b.effect);
    const [x, y] = [rows.map((_, k) => k + 1), columnOf(rows, "effect")];
    const layers = [guides("y", [0]), points(x, y), namesOfExtremes(x, y, (k) => rows[k].cluster)];
    return {
      title: "Effects of the clusters",
      notes: [`Intraclass correlation ${formatNumber(result.correlation)}`],
      panels: [{ x: { title: "Clusters, by effect", whole: true }, y: { title: "Effect" }, layers }],
    };
  },
});
