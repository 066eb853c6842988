// The host's threads behind one interface. Node's module is fetched at run time, so that no bundler meets it.
import type { Answer, Job, Order } from "./protocol";

export interface Thread {
  /** Throws if the message holds a function. */
  post(message: Job | Order): void;
  stop(): void;
}

type Listener = (answer: Answer) => void;

function webThread(source: string, listen: Listener): Thread {
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  // Deno has only module workers, which a page opened from a file cannot start.
  const worker = new Worker(url, { type: "Deno" in globalThis ? "module" : "classic" });
  worker.onmessage = (event: MessageEvent<Answer>) => listen(event.data);
  worker.onmessageerror = () => listen(null);
  worker.onerror = (event) => {
    // Deno would end the process.
    event.preventDefault();
    listen(null);
  };
  const stop = (): void => {
    worker.terminate();
    URL.revokeObjectURL(url);
  };
  return { post: (message) => worker.postMessage(message), stop };
}

function nodeThread(source: string, listen: Listener): Thread {
  const threads = globalThis.process.getBuiltinModule("node:worker_threads");
  // The parent's loaders and preloads would only slow the start.
  const worker = new threads.Worker(source, { eval: true, execArgv: [] });
  worker.on("message", listen);
  for (const event of ["error", "messageerror", "exit"]) worker.on(event, () => listen(null));
  return { post: (message) => worker.postMessage(message), stop: () => void worker.terminate() };
}

/** Runs `source` on a new thread, or throws where the host has none. `listen` hears `null` when the thread fails. */
export const startThread = (source: string, listen: Listener): Thread =>
  typeof Worker === "function" ? webThread(source, listen) : nodeThread(source, listen);

export const availableCores = (): number =>
  globalThis.navigator?.hardwareConcurrency ??
  globalThis.process?.getBuiltinModule?.("node:os").availableParallelism() ??
  1;
