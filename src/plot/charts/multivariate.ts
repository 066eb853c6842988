import { MidrankError } from "../../error";
import { chiSquareQuantile } from "../../numeric/distributions/gamma";
import { countBelow } from "../../numeric/search";
import { internalOf } from "../../results/internals";
import { formatPercent } from "../../results/printing/numbers";
import type { Mcd } from "../../robust/mcd";
import { type CenterOutwardRanks, type MultivariateRanks, RANKED_DATA } from "../../timeseries/center-outward/ranks";
import { type Chart, captionOf, choose, rowsUsed } from "../chart";
import { GREY } from "../figure/figure";
import { line, points } from "../figure/marks";
import { indexPanel } from "./diagnostics";

const SHARES = [0.25, 0.5, 0.75, 0.9];

function dataOf(result: MultivariateRanks) {
  const data = internalOf(result, RANKED_DATA);
  if (!data) throw new MidrankError("internal", `The result of ${result.kind} does not carry its data.`);
  return data;
}

export const contourChart = (): Chart<CenterOutwardRanks> => ({
  applies: (result) => dataOf(result).columns.length === 2,
  draw(result) {
    const { names, columns, kept } = dataOf(result);
    const { radii, directions, origins, n } = result;
    const ranks = [...new Set(SHARES.map((share) => Math.min(radii, Math.max(1, Math.round(share * radii)))))];
    const contours = ranks.map((rank, series) => {
      const ring = result.contour(rank).map((row) => countBelow(kept, row));
      const [x, y] = columns.map((column) => [...ring, ring[0]].map((i) => column[i]));
      return line(x, y, { series, strokeWidth: 1.5, strokeJoin: "round" });
    });
    const layers = [points(columns[0], columns[1], { color: GREY }), ...contours];
    const within = (rank: number): string => formatPercent(Math.round((100 * (origins + rank * directions)) / n) / 100);
    return {
      title: "Center-outward quantile contours",
      series: { title: "Share within", names: ranks.map(within) },
      panels: [{ x: { title: names[0] }, y: { title: names[1] }, layers, height: 380 }],
    };
  },
});

/** Two of the columns, coloured by how far out each row lies. */
export const rankChart = (): Chart<MultivariateRanks> => ({
  draw(result, settings) {
    const { names, columns } = dataOf(result);
    const { positions, note } = choose(names, settings, 2);
    const radii = Float64Array.from(result.distribution, (point) => Math.hypot(...point));
    const [x, y = radii] = positions.map((j) => Float64Array.from(columns[j]));
    const quarters = ["Innermost", "Second", "Third", "Outermost"];
    const layers = quarters.map((_, series) => {
      const isOwn = (_: number, i: number): boolean => Math.min(3, Math.floor(4 * radii[i])) === series;
      return points(x.filter(isOwn), y.filter(isOwn), { series, opacity: 0.85 });
    });
    const [across, up = "Scaled rank"] = positions.map((j) => names[j]);
    return {
      title: captionOf(result).title,
      notes: [note],
      series: { title: "Quarter", names: quarters },
      panels: [{ x: { title: across }, y: { title: up }, layers }],
    };
  },
});

export const distanceChart = (): Chart<Mcd> => ({
  draw(result) {
    const cutoff = Math.sqrt(chiSquareQuantile(0.975, result.variables.length));
    return {
      title: captionOf(result).title,
      notes: ["Dashed: the 97.5% point for normal data"],
      panels: [indexPanel("Robust distance", rowsUsed(result), result.distances, [cutoff])],
    };
  },
});
