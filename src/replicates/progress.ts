import type { ProgressOptions } from "../data/common-options";
import { MidrankError } from "../error";

function abortError(signal: AbortSignal): MidrankError {
  return new MidrankError("aborted", "The computation was aborted through its signal.", { cause: signal.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Refuses a signal that is aborted already. The function returned reports the steps done, then checks the signal. */
export function progressReporter({ onProgress, signal }: ProgressOptions, total: number): (done: number) => void {
  throwIfAborted(signal);
  return (done) => {
    onProgress?.(done, total);
    throwIfAborted(signal);
  };
}
