// How many starts a search takes, and on which rows (Rousseeuw and Van Driessen 1999, 2006).
import { makeVector } from "../numeric/matrix";
import { Ordering } from "../numeric/order-statistics";
import { subsetCount } from "../numeric/special";
import { Random } from "../replicates/random";
import type { Arena } from "../wasm/arena";
import type { Bytes, F64s, I32s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { subsetsKernels } from "../wasm/generated/subsets";
import type { Standardized } from "./standardize";

/** As the kernels number them. */
export const CRITERIA = { trimmedSquares: 0, medianSquare: 1, determinant: 2, volume: 3 } as const;
type Criterion = (typeof CRITERIA)[keyof typeof CRITERIA];

export interface SearchSettings {
  readonly seed: number;
  /** The number of random starts. Fewer possible starts than this, or than 5000, are all taken. */
  readonly starts?: number;
}

const MOST_ENUMERATED = 5000;
/** Up to this many rows, every start runs to convergence. */
const SMALL = 200;
const SAMPLE_ROWS = 300;
const MOST_SAMPLES = 5;
const KEPT_PER_SAMPLE = 10;
const FIRST_STEPS = 2;
/** Each step lowers the objective, so this is never reached in practice. */
const TO_CONVERGENCE = 1000;

/** An objective, then a model of up to k^2 numbers, then the k rows that it started from. */
export type Candidate = F64s;

/** How many starts run to convergence. The more rows there are, the nearer together they end. */
const finalistCount = (n: number): number => (n <= 2000 ? 40 : n <= 20_000 ? 10 : 2);

const objectiveOf = (candidate: Candidate): number => candidate.get(0);

/** A search for the best h rows of some standardised data. It lasts as long as its arena. */
export class Search {
  readonly work: Bytes;
  private readonly kernels = subsetsKernels();

  constructor(
    private readonly arena: Arena,
    private readonly criterion: Criterion,
    private readonly data: Pick<Standardized, "n" | "k" | "hasConstant" | "matrix">,
    readonly h: number,
  ) {
    const { n, k, matrix, hasConstant } = data;
    this.work = arena.bytes(this.kernels.searchBytes(n, k));
    this.kernels.openSearch(this.work, criterion, matrix, n, k, h, hasConstant);
  }

  /** Room for a candidate with this model. */
  candidate(model: ArrayLike<number>): Candidate {
    return this.arena.f64(this.stride).write(model, 1);
  }

  /** The best of exact fits to k rows, without concentration steps. */
  bestElemental({ seed, starts }: SearchSettings): Candidate | undefined {
    return this.run(new Random(this.arena, seed), starts ?? 3000, 0, 1)[0];
  }

  /** The best end of concentration steps from many starts and from `guesses`. Leaves its rows chosen. */
  bestConcentrated({ seed, starts }: SearchSettings, guesses: readonly Candidate[] = []): Candidate | undefined {
    const random = new Random(this.arena, seed);
    const finalists =
      this.data.n <= SMALL
        ? this.run(random, starts ?? 2000, TO_CONVERGENCE, 1)
        : this.shortlist(random, starts ?? 500);
    return this.refine(this.refine([...finalists, ...guesses], TO_CONVERGENCE, 1), TO_CONVERGENCE, 1)[0];
  }

  /** The rows that the last concentration step chose, ascending. */
  chosenRows(): Int32Array {
    const rows = this.arena.i32(this.h);
    this.kernels.chosenRows(this.work, rows);
    return rows.read();
  }

  /** The exact answer in one dimension: the h rows whose values in a column vary least. */
  tightestRows(column: number): Int32Array {
    const { n, matrix } = this.data;
    const { order, sorted } = new Ordering(this.arena, n).sort(matrix.column(column, n));
    const start = this.kernels.tightestWindow(sorted, n, this.h, this.arena.f64(n), this.arena.f64(n));
    return order.part(start, this.h).read();
  }

  private get stride(): number {
    return 1 + this.data.k * (this.data.k + 1);
  }

  private run(random: Random, starts: number, steps: number, keep: number): Candidate[] {
    const { n, k } = this.data;
    const all = keep === 1 ? subsetCount(n, k, Math.max(starts, MOST_ENUMERATED)) : Infinity;
    const [best, deck] = [this.arena.f64((keep + 1) * this.stride), this.arena.i32(n)];
    const enumerate = all < Infinity;
    this.kernels.searchStarts(this.work, random.state, enumerate ? all : starts, enumerate, steps, best, keep, deck);
    const places = Array.from({ length: keep }, (_, place) => best.column(place, this.stride));
    return places.filter((candidate) => objectiveOf(candidate) < Infinity);
  }

  /** Steps each candidate on, and returns the best `keep` distinct ones. */
  private refine(candidates: readonly Candidate[], steps: number, keep: number): Candidate[] {
    for (const candidate of candidates) this.kernels.refineCandidate(this.work, candidate, steps);
    return candidates
      .filter((candidate) => objectiveOf(candidate) < Infinity)
      .sort((a, b) => objectiveOf(a) - objectiveOf(b) || 0)
      .filter((candidate, i, all) => i === 0 || objectiveOf(candidate) !== objectiveOf(all[i - 1]))
      .slice(0, keep);
  }

  /** The most promising starts, judged on samples of the rows when there are many. */
  private shortlist(random: Random, starts: number): Candidate[] {
    const { n, k } = this.data;
    const size = Math.max(SAMPLE_ROWS, 6 * k);
    if (n <= 2 * size) return this.run(random, starts, FIRST_STEPS, finalistCount(n));
    const samples = Math.min(MOST_SAMPLES, Math.floor(n / size));
    const shuffled = random.fillPermutation(this.arena.i32(n));
    const promising = makeVector(samples, (s) => s * size).flatMap((from) =>
      this.among(shuffled.part(from, size)).run(
        random,
        Math.ceil(starts / samples),
        FIRST_STEPS,
        Math.max(KEPT_PER_SAMPLE, Math.ceil(finalistCount(n) / samples)),
      ),
    );
    return this.among(shuffled.part(0, samples * size)).refine(promising, FIRST_STEPS, finalistCount(n));
  }

  /** The same search on some of the rows, for the same share of them. */
  private among(rows: I32s): Search {
    const { n, matrix } = this.data;
    const [m, width] = [rows.length, matrix.length / n];
    const sample = this.arena.f64(m * width);
    for (let j = 0; j < width; j++) coreKernels().gatherValues(sample.column(j, m), matrix.column(j, n), rows, m);
    return new Search(this.arena, this.criterion, { ...this.data, n: m, matrix: sample }, Math.ceil((m * this.h) / n));
  }
}
