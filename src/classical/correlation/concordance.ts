// Kendall's S, behind both his test and Jonckheere's.
import type { Alternative } from "../../data/common-options";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { concordanceTails } from "../exact/association";
import { exactPValue } from "../exact/tails";
import { normalTest, type Outcome } from "../inference";
import type { Ranking } from "../ranking";
import { sum } from "../sums";

export const EXACT_CONCORDANCE_UP_TO = 200;

/** Concordant less discordant pairs. */
function concordance(x: Ranking, y: Ranking): number {
  const n = x.ranks.length;
  return withArena((arena) => {
    const { kendallScore, inversionBytes } = coreKernels();
    // Midranks that differ do so by at least 1, so their whole parts order and tie alike.
    const [xRanks, yRanks] = [arena.i32From(x.ranks), arena.i32From(y.ranks)];
    return kendallScore(arena.i32From(x.order), n, xRanks, yRanks, n + 1, arena.bytes(inversionBytes(n + 1)));
  });
}

/** The pairs and the triples that are not wholly tied. */
export function untied(ties: readonly number[]): { pairs: number; triples: number } {
  let [seen, pairs, triples] = [0, 0, 0];
  for (const size of ties) {
    triples += (size * seen * (seen + size - 2)) / 2;
    pairs += size * seen;
    seen += size;
  }
  return { pairs, triples };
}

/** The variance of S given the ties (Kendall 1970), in a form where nothing cancels. */
function concordanceVariance(xTies: readonly number[], yTies: readonly number[]): number {
  const [n, x, y] = [sum(xTies), untied(xTies), untied(yTies)];
  const ofTriples = n > 2 ? (4 * x.triples * y.triples) / (n * (n - 1) * (n - 2)) : 0;
  return ofTriples + (2 * x.pairs * y.pairs) / (n * (n - 1));
}

export function testConcordance(
  x: Ranking,
  y: Ranking,
  exact: boolean,
  alternative: Alternative,
): Outcome & { readonly score: number } {
  const moments = { value: concordance(x, y), variance: concordanceVariance(x.ties, y.ties) };
  const test = normalTest(moments, alternative);
  const pValue =
    exact && moments.variance > 0
      ? exactPValue(concordanceTails(x.ties, y.ties), moments.value, alternative)
      : test.pValue;
  return { ...test, pValue, score: moments.value };
}
