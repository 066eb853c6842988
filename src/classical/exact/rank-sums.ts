// The joint law of several rank sums, for the exact tests of Kruskal and Wallis and of Friedman. A
// state has a whole code for each group; those of exchangeable groups are sorted, and all are packed in one key.
import { logGamma } from "../../numeric/special";
import { sum } from "../../numeric/sums";
import { latticeOf } from "./association";
import { tooLargeToEnumerate } from "./tails";

const MAX_MOVES = 2e7;

class Walk {
  private states = new Map([[0, 1]]);
  /** The sum of a state's codes, which is the same for all and so stands for the last code. */
  private total = 0;
  private moves = 0;

  /** Neighbours with equal `kinds` are exchangeable. Codes are below `radix`. */
  constructor(
    private readonly kinds: readonly number[],
    private readonly radix: number,
    private stepsLeft: number,
  ) {
    if (radix ** (kinds.length - 1) > Number.MAX_SAFE_INTEGER) throw tooLargeToEnumerate();
  }

  forEach(visit: (codes: Float64Array, chance: number) => void): void {
    const codes = new Float64Array(this.kinds.length);
    for (const [key, chance] of this.states) {
      let [rest, last] = [key, this.total];
      for (let i = codes.length - 2; i >= 0; i--) {
        codes[i] = rest % this.radix;
        rest = (rest - codes[i]) / this.radix;
        last -= codes[i];
      }
      codes[codes.length - 1] = last;
      visit(codes, chance);
    }
  }

  /** Adds one of the `gains` to each state, the m-th with probability chanceOf(codes, m). */
  step(gains: readonly (readonly number[])[], chanceOf: (codes: Float64Array, move: number) => number): void {
    const moves = this.states.size * gains.length;
    this.moves += moves;
    this.stepsLeft--;
    // Later steps are seldom cheaper, so a hopeless case shows early.
    if (this.moves + (moves * this.stepsLeft) / 2 > MAX_MOVES) throw tooLargeToEnumerate();
    const reached = new Map<number, number>();
    const next = new Float64Array(this.kinds.length);
    this.forEach((codes, chance) => {
      for (let move = 0; move < gains.length; move++) {
        const share = chanceOf(codes, move);
        if (share === 0) continue;
        for (let i = 0; i < next.length; i++) next[i] = codes[i] + gains[move][i];
        const key = this.keyOf(next);
        reached.set(key, (reached.get(key) ?? 0) + chance * share);
      }
    });
    this.states = reached;
    this.total += sum(gains[0]);
  }

  private keyOf(codes: Float64Array): number {
    for (let i = 1; i < codes.length; i++) {
      const code = codes[i];
      let j = i;
      for (; j > 0 && this.kinds[j - 1] === this.kinds[i] && codes[j - 1] > code; j--) codes[j] = codes[j - 1];
      codes[j] = code;
    }
    let key = 0;
    for (let i = 0; i < codes.length - 1; i++) key = key * this.radix + codes[i];
    return key;
  }

  /** The probability that `statistic` is at least `observed`, up to rounding. */
  atLeast(statistic: (codes: Float64Array) => number, observed: number): number {
    let tail = 0;
    this.forEach((codes, chance) => {
      if (statistic(codes) >= observed * (1 - 1e-13)) tail += chance;
    });
    return Math.min(1, tail);
  }
}

/** P(H >= observed), where `ranks` are the midranks of the samples, one after another. */
export function kruskalWallisTail(ranks: Float64Array, sizes: readonly number[]): number {
  const scores = latticeOf(ranks);
  let end = 0;
  const observed = sum(sizes, (size) => {
    end += size;
    return sum(scores.slice(end - size, end)) ** 2 / size;
  });
  scores.sort((a, b) => a - b);
  const groups = sizes.toSorted((a, b) => a - b);
  const largest = groups[groups.length - 1];
  // A code is the group's sum times `span`, plus its count.
  const span = largest + 1;
  const walk = new Walk(groups, (sum(scores.slice(-largest)) + 1) * span, scores.length);
  for (const [dealt, score] of scores.entries()) {
    const gains = groups.map((_, chosen) => groups.map((_, i) => (i === chosen ? score * span + 1 : 0)));
    walk.step(gains, (codes, chosen) => (groups[chosen] - (codes[chosen] % span)) / (scores.length - dealt));
  }
  return walk.atLeast((codes) => sum(codes, (code, i) => Math.floor(code / span) ** 2 / groups[i]), observed);
}

function distinctOrders(values: readonly number[]): number[][] {
  if (values.length <= 1) return [[...values]];
  return [...new Set(values)].flatMap((first) =>
    distinctOrders(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

/** P(T >= observed), where `ranks` are the midranks of blocks of k, one after another. */
export function friedmanTail(ranks: Float64Array, k: number): number {
  if (logGamma(k + 1) > Math.log(MAX_MOVES / 100)) throw tooLargeToEnumerate();
  const scores = latticeOf(ranks);
  const blocks = Array.from({ length: ranks.length / k }, (_, i) => scores.slice(i * k, (i + 1) * k));
  const walk = new Walk(
    new Array<number>(k).fill(0),
    blocks.reduce((most, block) => most + Math.max(...block), 1),
    blocks.length,
  );
  for (const block of blocks) {
    const orders = distinctOrders(block);
    walk.step(orders, () => 1 / orders.length);
  }
  const squares = (totals: ArrayLike<number>): number => sum(totals, (total) => total * total);
  return walk.atLeast(squares, squares(blocks[0].map((_, j) => blocks.reduce((total, block) => total + block[j], 0))));
}
