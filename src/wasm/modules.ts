import { instantiateSync } from "@assemblyscript/loader";
import { MidrankError } from "../error";
import { currentHeap, type Heap } from "./heap";

/** The host's own compilation of midrank.wasm, which holds every kernel. */
let supplied: WebAssembly.Module | undefined;

/**
 * Supplies the compiled `midrank/midrank.wasm`, for hosts that forbid compiling WebAssembly at run
 * time. Everywhere else there is nothing to initialise.
 *
 * @example
 * ```js
 * import wasm from "midrank/midrank.wasm";
 * init(wasm);
 * ```
 */
export function init(module: WebAssembly.Module): void {
  const isOurs =
    module instanceof WebAssembly.Module &&
    WebAssembly.Module.exports(module).some(({ name }) => name === "orderValues");
  if (!isOurs) {
    throw new MidrankError(
      "invalid-argument",
      'init takes the WebAssembly.Module compiled from "midrank/midrank.wasm".',
    );
  }
  supplied = module;
}

/** What `init` was given, for a worker to use as well. */
export const suppliedModule = (): WebAssembly.Module | undefined => supplied;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // The loop below runs cold, and would be a fifth of a short script's time.
  if (globalThis.Buffer) return globalThis.Buffer.from(base64, "base64");
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function compile({ name, base64 }: KernelModule<unknown>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(decode(base64));
  } catch (cause) {
    const message = `This host would not compile midrank's ${name} kernels, which need WebAssembly with SIMD. Allow 'wasm-unsafe-eval' in the Content Security Policy, or pass a compiled "midrank/midrank.wasm" to init().`;
    throw new MidrankError("unavailable", message, { cause });
  }
}

/** An instance's exports, which take addresses where the kernels take blocks. */
export type RawKernels<Kernels> = {
  readonly [Name in keyof Kernels]: (
    ...parameters: (number | boolean)[]
  ) => Kernels[Name] extends (...parameters: never[]) => infer Result ? Result : never;
};

/** What the build writes for a folder of assembly/. It is a plain object, so that a bundler can drop it. */
export interface KernelModule<Kernels> {
  readonly name: string;
  readonly base64: string;
  /** Passes plain numbers, since an engine takes several times longer over a call that has objects to convert. */
  bind(raw: RawKernels<Kernels>): Kernels;
  compiled?: WebAssembly.Module;
}

function instantiate<Kernels>(source: KernelModule<Kernels>, heap: Heap): Kernels {
  const module = source.compiled ?? supplied ?? compile(source);
  source.compiled = module;
  if (!heap.instances.has(module)) {
    // A single module asks "env" for the memory, and the merged one asks "host".
    const imports = { env: { memory: heap.memory }, host: { memory: heap.memory } };
    heap.instances.set(module, instantiateSync(module, imports).instance.exports);
  }
  const kernels = source.bind(heap.instances.get(module) as RawKernels<Kernels>);
  heap.kernels.set(source.name, kernels);
  return kernels;
}

/** The kernels of one module, compiled on first use. Ask for them inside `withArena`, and do not keep them past it. */
export const kernelsOf = <Kernels>(source: KernelModule<Kernels>): Kernels =>
  (currentHeap().kernels.get(source.name) as Kernels | undefined) ?? instantiate(source, currentHeap());
