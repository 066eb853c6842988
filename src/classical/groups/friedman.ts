import type { DataOptions } from "../../data/common-options";
import { describeValue, quote } from "../../data/messages";
import { readOptions } from "../../data/options";
import { readAligned } from "../../data/samples";
import { isList } from "../../data/shapes";
import { MidrankError } from "../../error";
import { prepareBlocks } from "../../formula/groups";
import { squaresAbout } from "../../numeric/sums";
import { provide } from "../../results/internals";
import { buildTest } from "../../results/test";
import { optionsOf, type SeveralSamples } from "../calls";
import { friedmanTail } from "../exact/rank-sums";
import { chiSquareOutcome } from "../inference";
import { SAMPLES } from "../observed";
import { rankWithin } from "../ranking";
import { type GroupTest, type GroupTestOptions, groupTestOptions, meanRankTable } from "./kruskal-wallis";

interface Blocks {
  /** The complete blocks, one after another. */
  readonly values: Float64Array;
  readonly treatments: readonly string[];
  readonly dropped?: number[];
}

function fromArrays(blocks: unknown, settings: DataOptions): Blocks {
  if (!Array.isArray(blocks) || !isList(blocks[0])) {
    throw new MidrankError(
      "invalid-argument",
      `friedmanTest takes an array of blocks, each an array of numbers, not ${describeValue(blocks)}.`,
    );
  }
  const k = blocks[0].length;
  if (k < 2)
    throw new MidrankError("too-few-observations", `Each block needs at least two treatments, but block 0 has ${k}.`);
  const uneven = blocks.findIndex((block) => !isList(block) || block.length !== k);
  if (uneven >= 0) {
    throw new MidrankError(
      "invalid-data",
      `Block ${uneven} must have ${k} values, as block 0 has, but it is ${describeValue(blocks[uneven])}.`,
    );
  }
  const treatments = Array.from({ length: k }, (_, j) => String(j));
  const { columns, n } = readAligned(
    treatments.map((_, j) => blocks.map((block) => block[j])),
    treatments.map((name) => `for treatment ${name}`),
    settings,
  );
  return { values: new Float64Array(n * k).map((_, i) => columns[i % k][Math.floor(i / k)]), treatments };
}

function fromFormula(formula: string, data: unknown, settings: DataOptions): Blocks {
  const { y, groups, blocks, kept, dropped } = prepareBlocks(formula, data, settings);
  const [values, left] = [[] as number[], [...dropped]];
  for (const [block, name] of blocks.levels.entries()) {
    const rows = blocks.order
      .slice(blocks.offsets[block], blocks.offsets[block + 1])
      .sort((a, b) => groups.codes[a] - groups.codes[b]);
    const repeated = rows.find((row, j) => j > 0 && groups.codes[row] === groups.codes[rows[j - 1]]);
    if (repeated !== undefined) {
      const message = `Block ${quote(name)} has treatment ${quote(groups.levels[groups.codes[repeated]])} again in row ${kept[repeated]}. Keep one value for each, such as their median.`;
      throw new MidrankError("invalid-data", message);
    }
    const isComplete = rows.length === groups.count;
    if (!isComplete && settings.missing === "error") {
      throw new MidrankError(
        "missing-value",
        `Block ${quote(name)} lacks a treatment. Complete it, or set "missing" to "drop".`,
      );
    }
    for (const row of rows) isComplete ? values.push(y[row]) : left.push(kept[row]);
  }
  if (values.length === 0)
    throw new MidrankError("too-few-observations", `No level of ${quote(blocks.name)} has every treatment.`);
  return { values: Float64Array.from(values), treatments: groups.levels, dropped: left.sort((a, b) => a - b) };
}

/**
 * The test of Friedman (1937) for treatments that are each observed once in every block, on the ranks
 * within blocks. It takes one array for each block, or `"y ~ treatment | block"`. An incomplete block is left out.
 *
 * @example
 * ```ts
 * // Five tasters each score three wines.
 * const scores = [[7, 8, 5], [6, 9, 6], [8, 7, 4], [5, 8, 3], [6, 7, 5]];
 * const { pValue, meanRanks } = friedmanTest(scores, { exact: true });
 * ```
 */
export function friedmanTest(...call: SeveralSamples<GroupTestOptions>): GroupTest {
  const settings = readOptions("friedmanTest", optionsOf("friedmanTest", call), groupTestOptions);
  const { exact, digits } = settings;
  const formula = typeof call[0] === "string" ? call[0] : undefined;
  const { values, treatments, dropped } =
    formula === undefined ? fromArrays(call[0], settings) : fromFormula(formula, call[1], settings);
  const k = treatments.length;
  const n = values.length / k;

  const { ranks, warnings } = rankWithin(
    values,
    new Int32Array(values.length).map((_, i) => i / k),
    digits,
  );
  const totals = treatments.map(() => 0);
  for (let i = 0; i < ranks.length; i++) totals[i % k] += ranks[i];
  const variation = squaresAbout(ranks, (k + 1) / 2);
  const test = chiSquareOutcome(
    variation > 0 ? ((k - 1) * squaresAbout(totals, (n * (k + 1)) / 2)) / variation : undefined,
    k - 1,
  );
  const byTreatment = () => ({
    samples: treatments.map((_, j) => values.filter((_, i) => i % k === j)),
    names: treatments,
  });
  return buildTest<GroupTest>(
    {
      kind: "friedmanTest",
      method: "Friedman's test",
      ...test,
      pValue: exact && test.statistic > 0 ? friedmanTail(ranks, k) : test.pValue,
      exact,
      groups: treatments,
      meanRanks: totals.map((total) => total / n),
      n,
      dropped,
      warnings: [...warnings, ...test.warnings],
    },
    { statisticName: "chi-square", formula, summary: meanRankTable, attach: [provide(SAMPLES, byTreatment)] },
  );
}
