import { throwIfAborted } from "./progress";

/** The longest that the calling thread works without letting other events run, a single step apart. */
export const SLICE_MILLISECONDS = 20;

/** Lets timers, input and painting run. A timer would do, but browsers slow those down, most of all in hidden tabs. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof globalThis.setImmediate === "function") globalThis.setImmediate(resolve);
    else if (typeof MessageChannel !== "function") setTimeout(resolve);
    else {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(0);
    }
  });
}

/** A plain loop over 0, ..., count - 1 that yields now and then, for steps that must stay on the calling thread. */
export async function eachYielding(
  count: number,
  signal: AbortSignal | undefined,
  step: (index: number) => void,
): Promise<void> {
  let deadline = performance.now() + SLICE_MILLISECONDS;
  for (let index = 0; index < count; index++) {
    step(index);
    if (performance.now() < deadline) continue;
    await yieldToEvents();
    throwIfAborted(signal);
    deadline = performance.now() + SLICE_MILLISECONDS;
  }
}
