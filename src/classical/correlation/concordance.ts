// Kendall's S, behind both his test and Jonckheere's.
import type { Alternative } from "../../data/common-options";
import { type Arena, withArena } from "../../wasm/arena";
import type { I32s } from "../../wasm/blocks";
import { classicalKernels } from "../../wasm/generated/classical";
import { coreKernels } from "../../wasm/generated/core";
import { concordanceTails } from "../exact/association";
import { exactPValue } from "../exact/tails";
import { normalTest, type Outcome } from "../inference";
import { distinct, type Sorting, sortValues } from "../ranking";

const EXACT_UP_TO = 200;

interface Variable extends Sorting {
  readonly ranks: I32s;
  /** The pairs and the triples that are not wholly tied. */
  readonly pairs: number;
  readonly triples: number;
}

function variable(arena: Arena, values: Float64Array, digits: number | undefined): Variable {
  const sorting = sortValues(arena, values, digits);
  const ranks = arena.i32(values.length);
  coreKernels().writeDenseRanks(sorting.sorted, sorting.order, values.length, ranks);
  const [pairs, triples] = [false, true].map((ofThree) =>
    classicalKernels().countUntied(sorting.ties, sorting.ties.length, ofThree),
  );
  return { ...sorting, ranks, pairs, triples };
}

/** The variance of S given the ties (Kendall 1970), in a form where nothing cancels. */
function varianceOf(x: Variable, y: Variable, n: number): number {
  const ofTriples = n > 2 ? (4 * x.triples * y.triples) / (n * (n - 1) * (n - 2)) : 0;
  return ofTriples + (2 * x.pairs * y.pairs) / (n * (n - 1));
}

export interface Concordance extends Outcome {
  /** Concordant less discordant pairs. */
  readonly score: number;
  /** The pairs that are not tied in x, and those not tied in y. */
  readonly untied: readonly [number, number];
  readonly exact: boolean;
}

/** With `xIsDesign`, x numbers the groups: it is not rounded, and its ties do not rule out an exact test by default. */
export function testConcordance(
  xValues: Float64Array,
  yValues: Float64Array,
  rules: { alternative: Alternative; exact: boolean | undefined; digits: number | undefined; xIsDesign?: boolean },
): Concordance {
  const { alternative, digits, xIsDesign } = rules;
  const n = xValues.length;
  return withArena((arena) => {
    const { kendallScore, inversionBytes } = coreKernels();
    const [x, y] = [variable(arena, xValues, xIsDesign ? undefined : digits), variable(arena, yValues, digits)];
    const score = kendallScore(x.order, n, x.ranks, y.ranks, y.ties.length, arena.bytes(inversionBytes(y.ties.length)));
    const variance = varianceOf(x, y, n);
    const test = normalTest({ value: score, variance }, alternative);
    const exact = rules.exact ?? (n <= EXACT_UP_TO && y.ties.length === n && (xIsDesign || x.ties.length === n));
    return {
      z: test.z,
      pValue:
        exact && variance > 0
          ? exactPValue(concordanceTails(x.ties.toArray(), y.ties.toArray()), score, alternative)
          : test.pValue,
      exact,
      score,
      untied: [x.pairs, y.pairs],
      warnings: distinct([...x.warnings, ...y.warnings, ...test.warnings]),
    };
  });
}
