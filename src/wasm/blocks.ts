import type { Heap } from "./heap";

/** A stretch of the arena. Kernels take it where they declare a pointer; it hands out only copies. */
abstract class Block {
  constructor(
    protected readonly heap: Heap,
    protected readonly address: number,
    readonly length: number,
  ) {}

  /** `offset`, if `values` fit from there: the memory itself would let them run into the next block. */
  protected fitting(values: { readonly length: number }, offset: number): number {
    if (offset + values.length > this.length) throw new RangeError("The values do not fit the block.");
    return offset;
  }

  protected copyBytes(source: Block, width: number): this {
    this.heap.u8.copyWithin(
      this.address + this.fitting(source, 0),
      source.address,
      source.address + width * source.length,
    );
    return this;
  }
}

// The two numeric blocks have their own methods, so that each meets one kind of array and stays quick.

export class F64s extends Block {
  get(index: number): number {
    return this.heap.f64[(this.address >>> 3) + index];
  }

  set(index: number, value: number): void {
    this.heap.f64[(this.address >>> 3) + index] = value;
  }

  /** A copy that outlives the arena. */
  read(): Float64Array {
    return this.heap.f64.slice(this.address >>> 3, (this.address >>> 3) + this.length);
  }

  toArray(): number[] {
    const values: number[] = [];
    for (let i = 0; i < this.length; i++) values.push(this.get(i));
    return values;
  }

  write(values: ArrayLike<number>, offset = 0): this {
    this.heap.f64.set(values, (this.address >>> 3) + this.fitting(values, offset));
    return this;
  }

  fill(value: number): this {
    this.heap.f64.fill(value, this.address >>> 3, (this.address >>> 3) + this.length);
    return this;
  }

  copyFrom(source: F64s): this {
    return this.copyBytes(source, 8);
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

export class I32s extends Block {
  private view(): Int32Array {
    return this.heap.i32.subarray(this.address >>> 2, (this.address >>> 2) + this.length);
  }

  get(index: number): number {
    return this.heap.i32[(this.address >>> 2) + index];
  }

  set(index: number, value: number): void {
    this.heap.i32[(this.address >>> 2) + index] = value;
  }

  /** A copy that outlives the arena. */
  read(): Int32Array {
    return this.view().slice();
  }

  toArray(): number[] {
    return Array.from(this.view());
  }

  write(values: ArrayLike<number>, offset = 0): this {
    this.view().set(values, offset);
    return this;
  }

  fill(value: number): this {
    this.view().fill(value);
    return this;
  }

  copyFrom(source: I32s): this {
    return this.copyBytes(source, 4);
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
