import { choice, readOptions, type Schema } from "../data/options";
import { readSample } from "../data/samples";
import { MidrankError } from "../error";
import { midranks, order } from "../numeric/order-statistics";

/** Options of `rank`. */
export interface RankOptions {
  /** Tied values share their `"average"` rank (the default), the `"min"` or the `"max"`, or are ranked as they come (`"first"`). */
  readonly ties?: "average" | "min" | "max" | "first";
}

const rankOptions = () =>
  ({ ties: choice(["average", "min", "max", "first"]).default("average") }) satisfies Schema<RankOptions>;

/**
 * The ranks of some values, from 1 for the least. None may be missing.
 *
 * @example
 * ```ts
 * rank([7, 3, 7, 1]); // 3.5, 2, 3.5, 1
 * rank([7, 3, 7, 1], { ties: "min" }); // 3, 2, 3, 1
 * ```
 */
export function rank(x: ArrayLike<number>, options?: RankOptions): Float64Array {
  const { ties: rule } = readOptions("rank", options, rankOptions);
  const { values, dropped } = readSample(x, "x", { missing: "drop" });
  if (dropped.length > 0)
    throw new MidrankError(
      "missing-value",
      `Sample x is missing in row ${dropped[0]}, which has no rank. Remove it first.`,
    );
  const { ranks } = midranks(values);
  if (rule === "average") return ranks;
  // A run of ties that starts at rank r has the same midrank m throughout, and ends at 2 m - r.
  const [rows, result] = [order(values), new Float64Array(values.length)];
  for (let i = 0, start = 1; i < rows.length; i++) {
    if (i > 0 && ranks[rows[i]] !== ranks[rows[i - 1]]) start = i + 1;
    result[rows[i]] = { first: i + 1, min: start, max: 2 * ranks[rows[i]] - start }[rule];
  }
  return result;
}
