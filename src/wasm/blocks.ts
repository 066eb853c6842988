import type { Heap } from "./heap";

/** A stretch of the arena. Kernels take it where they declare a pointer; it hands out only copies. */
abstract class Block {
  constructor(
    protected readonly heap: Heap,
    protected readonly address: number,
    readonly length: number,
  ) {}
}

abstract class Numbers<Values extends Float64Array | Int32Array> extends Block {
  protected abstract view(): Values;

  /** A copy that outlives the arena. */
  read(): Values {
    return this.view().slice() as Values;
  }

  toArray(): number[] {
    const view = this.view();
    const values = new Array<number>(view.length);
    for (let i = 0; i < view.length; i++) values[i] = view[i];
    return values;
  }

  write(values: ArrayLike<number>, offset = 0): this {
    this.view().set(values, offset);
    return this;
  }

  fill(value: number): this {
    this.view().fill(value);
    return this;
  }

  copyFrom(source: this): this {
    return this.write(source.view());
  }
}

export class F64s extends Numbers<Float64Array> {
  protected view(): Float64Array {
    return new Float64Array(this.heap.f64.buffer, this.address, this.length);
  }

  get(index: number): number {
    return this.heap.f64[(this.address >>> 3) + index];
  }

  set(index: number, value: number): void {
    this.heap.f64[(this.address >>> 3) + index] = value;
  }

  /** The same memory, from `start`. */
  part(start: number, length = this.length - start): F64s {
    return new F64s(this.heap, this.address + 8 * start, length);
  }

  /** Column `j` of a column-major matrix with `rows` rows. */
  column(j: number, rows: number): F64s {
    return this.part(j * rows, rows);
  }
}

export class I32s extends Numbers<Int32Array> {
  protected view(): Int32Array {
    return new Int32Array(this.heap.i32.buffer, this.address, this.length);
  }

  get(index: number): number {
    return this.heap.i32[(this.address >>> 2) + index];
  }

  set(index: number, value: number): void {
    this.heap.i32[(this.address >>> 2) + index] = value;
  }

  /** The same memory, from `start`. */
  part(start: number, length = this.length - start): I32s {
    return new I32s(this.heap, this.address + 4 * start, length);
  }
}

/** Work space that only kernels read. */
export class Bytes extends Block {
  /** Keeps the numeric blocks from passing as work space. */
  declare readonly untyped: true;
}
