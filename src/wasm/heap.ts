import { MidrankError } from "../error";
import { MAX_BYTES, PAGE_BYTES, STATIC_BYTES } from "./layout";

/** A memory with views of the whole of it. Only `reserve` grows it, so the views are never stale. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: (2 * STATIC_BYTES) / PAGE_BYTES });
  /** The instances that are bound to this memory, by module. */
  readonly instances = new Map<WebAssembly.Module, unknown>();
  /** Their typed wrappers, by name. */
  readonly kernels = new Map<string, unknown>();
  f64 = new Float64Array(this.memory.buffer);
  i32 = new Int32Array(this.memory.buffer);
  u8 = new Uint8Array(this.memory.buffer);
  top = STATIC_BYTES;
  /** Everything from here up is still zero. */
  private untouched = STATIC_BYTES;

  /** Takes `bytes` from the top, aligned for SIMD, and returns their address. */
  reserve(bytes: number, zeroed: boolean): number {
    const start = this.top;
    const end = start + 16 * Math.ceil(bytes / 16);
    if (!(end < MAX_BYTES)) throw tooLarge(end);
    // SIMD loops may read one entry past their block.
    if (end + 16 > this.u8.length) this.grow(end + 16);
    if (zeroed) this.u8.fill(0, start, Math.min(end, this.untouched));
    this.untouched = Math.max(this.untouched, end);
    this.top = end;
    return start;
  }

  private grow(end: number): void {
    // Untouched pages cost nothing, while each growth may start a garbage collection.
    const size = Math.min(MAX_BYTES, end + Math.min(end, 2 ** 28));
    try {
      this.memory.grow(Math.ceil((size - this.u8.length) / PAGE_BYTES));
    } catch (cause) {
      throw tooLarge(end, { cause });
    }
    this.f64 = new Float64Array(this.memory.buffer);
    this.i32 = new Int32Array(this.memory.buffer);
    this.u8 = new Uint8Array(this.memory.buffer);
  }

  get usedBytes(): number {
    return this.untouched;
  }
}

function tooLarge(bytes: number, options?: ErrorOptions): MidrankError {
  const need = (bytes / 2 ** 30).toFixed(1);
  const message = `This computation needs at least ${need} GiB of WebAssembly memory, more than is available (4 GiB at most). Use fewer rows or columns.`;
  return new MidrankError("limit-exceeded", message, options);
}

let current: Heap | undefined;

export function currentHeap(): Heap {
  current ??= new Heap();
  return current;
}

/** A memory cannot shrink, so it goes back to the system only by being dropped with its instances. */
export function dropHeap(): void {
  current = undefined;
}
