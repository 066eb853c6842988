import { type Batch, emptyBatch } from "../task";
import type { Order } from "./protocol";

/** The replicates of a run: the outputs so far, and the stretches that no thread has taken. */
export class Backlog {
  readonly batch: Batch;
  done = 0;
  private readonly open: Order[];

  constructor(
    private readonly first: number,
    readonly count: number,
    readonly width: number,
  ) {
    this.batch = emptyBatch(count, width);
    this.open = count > 0 ? [{ first, count }] : [];
  }

  get untaken(): number {
    return this.open.reduce((total, { count }) => total + count, 0);
  }

  /** Up to `most` consecutive replicates, which the taker must `settle`. */
  take(most: number): Order | undefined {
    const stretch = this.open.pop();
    if (!stretch || stretch.count <= most) return stretch;
    this.open.push({ first: stretch.first + most, count: stretch.count - most });
    return { first: stretch.first, count: most };
  }

  /** The part of the outputs that belongs to an order. */
  outputs({ first, count }: Order): Batch {
    const start = first - this.first;
    return {
      values: this.batch.values.subarray(start * this.width, (start + count) * this.width),
      succeeded: this.batch.succeeded.subarray(start, start + count),
    };
  }

  /** Records that the first `done` replicates of an order are written, and takes back the rest. */
  settle({ first, count }: Order, done: number): void {
    this.done += done;
    if (done === count) return;
    const adjoining = this.open.at(-1)?.first === first + count ? this.open.pop() : undefined;
    this.open.push({ first: first + done, count: count - done + (adjoining?.count ?? 0) });
  }
}
