// The joint law of several rank sums, for the exact tests of Kruskal and Wallis and of Friedman. A
// state has a whole code for each group; those of exchangeable groups are sorted, and all are packed in one key.
import { logGamma } from "../../numeric/special";
import { sum } from "../../numeric/sums";
import { withArena } from "../../wasm/arena";
import { classicalKernels } from "../../wasm/generated/classical";
import { latticeOf } from "./association";
import { tooLargeToEnumerate } from "./tails";

const MAX_MOVES = 2e7;
/** A larger table of states misses the cache, which makes each move several times dearer. */
const MAX_STATES = 400_000;

/** Each state's key, and its probability. */
interface States {
  readonly keys: Float64Array;
  readonly chances: Float64Array;
}

class Walk {
  private states: States = { keys: Float64Array.of(0), chances: Float64Array.of(1) };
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

  /**
   * Adds one of the `gains` to each state, all equally likely. With a `span`, the m-th gain instead goes to group m, in
   * proportion to its free places: its kind is its size, and its code modulo `span` is its count.
   */
  step(gains: readonly (readonly number[])[], span = 0): void {
    const { keys, chances } = this.states;
    const moves = keys.length * gains.length;
    this.moves += moves;
    // Later steps are seldom cheaper, so a hopeless case shows early.
    if (this.moves + (moves * (this.stepsLeft - 1)) / 2 > MAX_MOVES || keys.length > MAX_STATES)
      throw tooLargeToEnumerate();
    const share = 1 / (span > 0 ? this.stepsLeft : gains.length);
    this.states = withArena((arena) => {
      const [k, { advanceWalk }] = [this.kinds.length, classicalKernels()];
      const from = [arena.f64From(keys), arena.f64From(chances), keys.length] as const;
      const coding = [arena.i32From(this.kinds), k, this.radix, this.total, span] as const;
      const rule = [arena.f64From(gains.flat()), gains.length, share] as const;
      // Most moves meet in the same few states, so a small table is tried first.
      for (let room = 2 * keys.length + gains.length; ; room *= 4) {
        const bits = Math.ceil(Math.log2(1.5 * room));
        const [reached, shares, slots] = [arena.f64(room), arena.f64(room), arena.i32(2 ** bits)];
        const count = advanceWalk(...from, ...coding, ...rule, reached, shares, room, slots, bits, arena.bytes(16 * k));
        if (count >= 0) return { keys: reached.part(0, count).read(), chances: shares.part(0, count).read() };
      }
    });
    this.stepsLeft--;
    this.total += sum(gains[0]);
  }

  /** The probability that `statistic` is at least `observed`, up to rounding. */
  atLeast(statistic: (codes: Float64Array) => number, observed: number): number {
    const { keys, chances } = this.states;
    const codes = new Float64Array(this.kinds.length);
    const tail = sum(keys, (key, state) => {
      let [rest, last] = [key, this.total];
      for (let i = codes.length - 2; i >= 0; i--) {
        codes[i] = rest % this.radix;
        rest = (rest - codes[i]) / this.radix;
        last -= codes[i];
      }
      codes[codes.length - 1] = last;
      return statistic(codes) >= observed * (1 - 1e-13) ? chances[state] : 0;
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
  for (const score of scores) {
    const gains = groups.map((_, chosen) => groups.map((_, i) => (i === chosen ? score * span + 1 : 0)));
    walk.step(gains, span);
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
  for (const block of blocks) walk.step(distinctOrders(block));
  const squares = (totals: ArrayLike<number>): number => sum(totals, (total) => total * total);
  return walk.atLeast(squares, squares(blocks[0].map((_, j) => blocks.reduce((total, block) => total + block[j], 0))));
}
