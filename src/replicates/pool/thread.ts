// The host's threads behind one interface. Node's module is fetched at run time, so that no bundler meets it.
import type { Answer, Job, Order } from "./protocol";

export interface Thread {
  /** Throws if the message holds a function. */
  post(message: Job | Order): void;
  stop(): void;
  /** Ends the use of a thread that is healthy and owes no answer. */
  release(): void;
}

type Listener = (answer: Answer) => void;

function workerAt(url: string): Worker {
  try {
    // Deno has only module workers, which a page opened from a file cannot start.
    return new Worker(url, { type: "Deno" in globalThis ? "module" : "classic" });
  } catch (error) {
    // A host may forbid workers, and would keep a copy of the source for every run.
    URL.revokeObjectURL(url);
    throw error;
  }
}

function webThread(source: string, listen: Listener): Thread {
  // Bun parses a blob without a name as TypeScript, in which some JavaScript is a syntax error.
  const url = URL.createObjectURL(new File([source], "worker.js", { type: "text/javascript" }));
  const worker = workerAt(url);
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
  return { post: (message) => worker.postMessage(message), stop, release: stop };
}

/** How long a released thread waits for another run. It still holds the data of its last. */
const IDLE_MILLISECONDS = 5000;

/** For each idle thread, a function that hands it to a new listener. */
const idle = /* @__PURE__ */ new Set<(listen: Listener) => Thread>();

/** Only Node can keep a thread without keeping the process. A kept one saves the next run from compiling all over again. */
function nodeThread(source: string, firstListener: Listener): Thread {
  const [waiting] = idle;
  if (waiting) return waiting(firstListener);
  const threads = globalThis.process.getBuiltinModule("node:worker_threads");
  const timers = globalThis.process.getBuiltinModule("node:timers");
  // The parent's loaders and preloads would only slow the start.
  const worker = new threads.Worker(source, { eval: true, execArgv: [] });
  let listen = firstListener;
  let timer: NodeJS.Timeout | undefined;
  worker.on("message", (answer) => listen(answer));
  for (const event of ["error", "messageerror", "exit"]) worker.on(event, () => listen(null));

  const stop = (): void => {
    idle.delete(resume);
    void worker.terminate();
  };
  const release = (): void => {
    listen = stop;
    worker.unref();
    // Node's own timer, since a test environment may have replaced the global one.
    timer = timers.setTimeout(stop, IDLE_MILLISECONDS).unref();
    idle.add(resume);
  };
  const thread: Thread = { post: (message) => worker.postMessage(message), stop, release };
  function resume(next: Listener): Thread {
    idle.delete(resume);
    timers.clearTimeout(timer);
    worker.ref();
    listen = next;
    return thread;
  }
  return thread;
}

/** Runs `source` on a thread, or throws where the host has none. `listen` hears `null` when the thread fails. */
export const startThread = (source: string, listen: Listener): Thread =>
  typeof Worker === "function" ? webThread(source, listen) : nodeThread(source, listen);

export const availableCores = (): number =>
  globalThis.navigator?.hardwareConcurrency ??
  globalThis.process?.getBuiltinModule?.("node:os").availableParallelism() ??
  1;
