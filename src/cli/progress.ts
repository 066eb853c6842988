import type { Host } from "./host";

const CLEAR_LINE = "\r\x1b[K";

type OnProgress = (done: number, total: number) => void;

/** Runs `work` with a progress bar on standard error, if that is a terminal, and wipes the bar however it ends. */
export async function withProgressBar<Value>(
  { stderr }: Host,
  label: string,
  work: (onProgress: OnProgress | undefined) => Value | Promise<Value>,
): Promise<Value> {
  if (!stderr.isTTY) return work(undefined);
  let shown: number | undefined;
  const draw: OnProgress = (done, total) => {
    const share = total > 0 ? done / total : 1;
    const percent = Math.floor(100 * share);
    if (percent === shown) return;
    shown = percent;
    const count = `${String(percent).padStart(3)}% ${String(done).padStart(String(total).length)}/${total}`;
    const width = Math.max(0, Math.min(40, (stderr.columns || 80) - label.length - count.length - 5));
    stderr.write(`${CLEAR_LINE}${label} [${"#".repeat(Math.floor(share * width)).padEnd(width)}] ${count}`);
  };
  try {
    return await work(draw);
  } finally {
    if (shown !== undefined) stderr.write(CLEAR_LINE);
  }
}
