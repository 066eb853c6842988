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

function compile(name: string, base64: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(bytes);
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

/**
 * The kernels of one module, compiled on first use. Ask for them inside `withArena`, and do not keep them past it.
 * `bind` passes plain numbers, since an engine takes several times longer over a call that has objects to convert.
 */
export function kernelModule<Kernels>(
  name: string,
  base64: string,
  bind: (raw: RawKernels<Kernels>) => Kernels,
): () => Kernels {
  let own: WebAssembly.Module | undefined;
  const instantiate = (heap: Heap): Kernels => {
    if (!supplied) own ??= compile(name, base64);
    const module = (own ?? supplied) as WebAssembly.Module;
    if (!heap.instances.has(module)) {
      heap.instances.set(module, instantiateSync(module, { env: { memory: heap.memory } }).instance.exports);
    }
    const kernels = bind(heap.instances.get(module) as RawKernels<Kernels>);
    heap.kernels.set(name, kernels);
    return kernels;
  };
  return () => (currentHeap().kernels.get(name) as Kernels | undefined) ?? instantiate(currentHeap());
}
