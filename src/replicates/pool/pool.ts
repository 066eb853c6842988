import type { Backlog } from "./backlog";
import type { Answer, Job, Order } from "./protocol";
import { startThread, type Thread } from "./thread";

/** How long a worker computes before it reports. */
export const STINT_MILLISECONDS = 100;
/** A worker can die without a word. One that is silent for this many stints is given up. */
const PATIENCE = 50;
const WATCH_MILLISECONDS = 20;

interface Member {
  readonly thread: Thread;
  /** How many replicates to ask for next. 0 until the worker has started. */
  appetite: number;
  holding?: { readonly order: Order; readonly since: number };
}

/** What the calling thread measured in its last batch. */
export interface Pace {
  readonly replicates: number;
  readonly milliseconds: number;
}

/**
 * The workers of one run. A worker that fails in any way hands its replicates
 * back, so the run always finishes, on the calling thread if need be.
 */
export class Pool {
  private readonly members = new Set<Member>();
  private wake?: () => void;

  constructor(
    private readonly backlog: Backlog,
    private readonly pace: Pace,
  ) {}

  /** Starts as many of `size` workers as the host allows, and none for a job that cannot be cloned. */
  start(source: string, job: Job, size: number): this {
    for (let i = 0; i < size; i++) {
      let member: Member | undefined;
      try {
        member = { thread: startThread(source, (answer) => member && this.hear(member, answer)), appetite: 0 };
        this.members.add(member);
        member.thread.post(job);
      } catch {
        if (member) this.dismiss(member);
        break;
      }
    }
    return this;
  }

  get isBusy(): boolean {
    return [...this.members].some(({ holding }) => holding);
  }

  /** Waits for a worker to report, but only briefly, so that the caller can watch its signal. */
  async wait(): Promise<void> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, WATCH_MILLISECONDS);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
    const overdue = performance.now() - PATIENCE * Math.max(STINT_MILLISECONDS, this.pace.milliseconds);
    for (const member of this.members) if (member.holding && member.holding.since < overdue) this.hear(member, null);
  }

  close(): void {
    for (const { thread, appetite, holding } of this.members) {
      if (appetite > 0 && !holding) thread.release();
      else thread.stop();
    }
    this.members.clear();
  }

  private dismiss(member: Member): void {
    this.members.delete(member);
    if (member.holding) this.backlog.settle(member.holding.order, 0);
    member.thread.stop();
  }

  private hear(member: Member, answer: Answer): void {
    if (!this.members.has(member)) return;
    if (!answer) this.dismiss(member);
    else if (member.holding) {
      const { values, succeeded } = this.backlog.outputs(member.holding.order);
      values.set(answer.values);
      succeeded.set(answer.succeeded);
      this.backlog.settle(member.holding.order, answer.succeeded.length);
      member.holding = undefined;
      member.appetite = 2 * answer.succeeded.length;
    } else member.appetite = 2 * this.pace.replicates;
    for (const idle of this.members) if (idle.appetite > 0 && !idle.holding) this.assign(idle);
    this.wake?.();
  }

  private assign(member: Member): void {
    // Orders shrink towards the end, so that all workers finish together.
    const order = this.backlog.take(Math.min(member.appetite, Math.ceil(this.backlog.untaken / this.members.size)));
    if (!order) return;
    member.holding = { order, since: performance.now() };
    member.thread.post(order);
  }
}
