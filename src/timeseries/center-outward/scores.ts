import { describeValue } from "../../data/messages";
import { callback, choice, either, type OptionSpec } from "../../data/options";
import { MidrankError } from "../../error";
import { chiSquareQuantile } from "../../numeric/distributions/gamma";
import { type Grid, gridColumns } from "./grid";

/**
 * The length J(u) of the score of a row whose rank is the share u of the way out: u for `"wilcoxon"` (also
 * `"spearman"`), the root of the chi-square quantile for `"normal"` (also `"van-der-waerden"`), 1 for `"sign"`, or a function.
 */
export type CenterOutwardScores =
  "wilcoxon" | "spearman" | "normal" | "van-der-waerden" | "sign" | ((u: number) => number);

type Name = Extract<CenterOutwardScores, string>;

const linear = (u: number): number => u;
const normal = (u: number, d: number): number => Math.sqrt(chiSquareQuantile(u, d));

const NAMED: Readonly<Record<Name, (u: number, d: number) => number>> = {
  wilcoxon: linear,
  spearman: linear,
  normal,
  "van-der-waerden": normal,
  sign: () => 1,
};

export const centerOutwardScores = (): OptionSpec<CenterOutwardScores | undefined> =>
  either(choice(Object.keys(NAMED) as Name[]), callback<(u: number) => number>("a function J(u)"));

export const scoresName = (scores: CenterOutwardScores): string => (typeof scores === "string" ? scores : "custom");

/** The score of every point of the grid, as columns. */
export function gridScores(grid: Grid, scores: CenterOutwardScores): Float64Array[] {
  return gridColumns(grid, (u) => {
    const length = typeof scores === "string" ? NAMED[scores](u, grid.d) : scores(u);
    if (Number.isFinite(length)) return length;
    throw new MidrankError(
      "invalid-option",
      `The function of option "scores" gives ${describeValue(length)} at ${u}. It must give finite numbers.`,
    );
  });
}
