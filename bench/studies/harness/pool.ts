// Shares the samples of studies among child processes.
import { type ChildProcess, fork } from "node:child_process";
import type { Outcome, Study } from "./study";

export interface Range {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

interface Reply {
  readonly outcomes: readonly Outcome[];
  /** CPU time. */
  readonly seconds: number;
}

/** A study with the samples that it already has, and how many it should have. */
export interface Job {
  readonly study: Study;
  readonly known: readonly Outcome[];
  readonly samples: number;
}

const RANGES_PER_STUDY = 4;

function ask(child: ChildProcess, range: Range): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const onExit = (): void => reject(new Error(`The process that ran "${range.name}" ended.`));
    child.once("exit", onExit).once("message", (reply: Reply) => {
      child.off("exit", onExit);
      resolve(reply);
    });
    child.send(range);
  });
}

/** Calls `onFinished` as each study gets its last sample. */
export async function runJobs(
  jobs: readonly Job[],
  processes: number,
  onFinished: (study: Study, outcomes: readonly Outcome[], seconds: number) => void,
): Promise<void> {
  const queue = jobs.flatMap(({ study, known, samples }) => {
    const length = Math.ceil((samples - known.length) / RANGES_PER_STUDY);
    const starts: number[] = [];
    for (let from = known.length; from < samples; from += length) starts.push(from);
    const replies: Reply[] = [];
    let waiting = starts.length;
    return starts.map((from, part) => async (child: ChildProcess) => {
      replies[part] = await ask(child, { name: study.name, from, to: Math.min(from + length, samples) });
      if (--waiting > 0) return;
      const parts = replies.splice(0);
      const seconds = parts.reduce((sum, reply) => sum + reply.seconds, 0);
      onFinished(study, [...known, ...parts.flatMap((reply) => reply.outcomes)], seconds);
    });
  });
  const children = Array.from({ length: Math.min(processes, queue.length) }, () =>
    fork(new URL("child.ts", import.meta.url)),
  );
  const drain = async (child: ChildProcess): Promise<void> => {
    for (let task = queue.shift(); task; task = queue.shift()) await task(child);
  };
  try {
    await Promise.all(children.map(drain));
  } finally {
    for (const child of children) child.kill();
  }
}
