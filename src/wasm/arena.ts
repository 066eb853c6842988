import { MidrankError } from "../error";
import { Bytes, F64s, I32s } from "./blocks";
import { currentHeap, dropHeap, type Heap } from "./heap";

/** A memory that has been used beyond this is dropped when the outermost arena closes. */
const KEPT_BYTES = 64 * 2 ** 20;

/** Hands out blocks that last until its `withArena` returns. */
export class Arena {
  constructor(private readonly heap: Heap) {}

  /** `length` zeros. */
  f64(length: number): F64s {
    return new F64s(this.heap, this.reserve(8 * length, true), length);
  }

  /** `length` zeros. */
  i32(length: number): I32s {
    return new I32s(this.heap, this.reserve(4 * length, true), length);
  }

  /** Work space with arbitrary content. */
  bytes(length: number): Bytes {
    return new Bytes(this.heap, this.reserve(length, false), length);
  }

  f64From(values: ArrayLike<number>): F64s {
    return new F64s(this.heap, this.reserve(8 * values.length, false), values.length).write(values);
  }

  i32From(values: ArrayLike<number>): I32s {
    return new I32s(this.heap, this.reserve(4 * values.length, false), values.length).write(values);
  }

  /** Columns of equal length, as one column-major matrix. */
  matrixFrom(columns: readonly ArrayLike<number>[]): F64s {
    const rows = columns[0]?.length ?? 0;
    const size = rows * columns.length;
    const matrix = new F64s(this.heap, this.reserve(8 * size, false), size);
    for (const [j, column] of columns.entries()) matrix.write(column, j * rows);
    return matrix;
  }

  private reserve(bytes: number, zeroed: boolean): number {
    // An outer arena's block would be released with the inner one, and then overwritten.
    if (this !== innermost || bytes < 0)
      throw new MidrankError("internal", "midrank misused its memory. Please report this.");
    return this.heap.reserve(bytes, zeroed);
  }
}

let innermost: Arena | undefined;

/**
 * Runs synchronous `work` with scratch memory, and releases it however `work` ends. Calls nest, so
 * a user's callback may call the library again; only the innermost arena may allocate.
 */
export function withArena<Result>(work: (arena: Arena) => Result): Result {
  const heap = currentHeap();
  const [outer, top] = [innermost, heap.top];
  let trapped = false;
  innermost = new Arena(heap);
  try {
    return work(innermost);
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    trapped = true;
    throw new MidrankError("internal", `A midrank kernel failed (${cause.message}). Please report this.`, { cause });
  } finally {
    innermost = outer;
    heap.top = top;
    if (!outer && (trapped || heap.usedBytes > KEPT_BYTES)) dropHeap();
  }
}
