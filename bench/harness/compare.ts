import { atSize, type Benchmark, type Peer, type Size } from "./benchmark";
import type { Measurement, Outcome } from "./protocol";
import { measureOurs, measureScript, PYTHON, R } from "./sides";

/** A bound on our memory, growth or figure. */
export interface Bound {
  readonly name: string;
  readonly value: number;
  readonly atMost: number;
  readonly holds: boolean;
}

export interface Comparison {
  readonly name: string;
  readonly outcome: Outcome;
  /** The peer's time over ours. */
  readonly ratio?: number;
  readonly target?: number;
  readonly holds?: boolean;
  readonly bounds: readonly Bound[];
}

/** One benchmark at one size. */
export interface Row {
  readonly suite: string;
  readonly name: string;
  readonly size: Size;
  readonly clock: "cpu" | "wall";
  readonly ours: Outcome;
  readonly bounds: readonly Bound[];
  readonly peers: readonly Comparison[];
}

export interface Selection {
  readonly maxN: number;
  readonly peers: boolean;
}

function bound(name: string, value: number | null | undefined, atMost: number | undefined): Bound[] {
  return typeof value === "number" && atMost !== undefined ? [{ name, value, atMost, holds: value <= atMost }] : [];
}

/** The factor by which time grows for ten times the rows, if it follows a power of n between the two sizes. */
function growth(previous: Row | undefined, size: Size, ours: Measurement): number | undefined {
  if (!previous || "failure" in previous.ours || previous.size.n === size.n) return undefined;
  return (ours.seconds / previous.ours.seconds) ** (1 / Math.log10(size.n / previous.size.n));
}

function boundsOf(definition: Benchmark, size: Size, ours: Outcome, previous: Row | undefined): Bound[] {
  if ("failure" in ours) return [];
  const maxMemory = atSize(definition.maxMemory, size);
  return [
    ...bound("growth", growth(previous, size, ours), atSize(definition.maxGrowth, size)),
    ...bound("MB", ours.bytes && ours.bytes / 1e6, maxMemory && maxMemory / 1e6),
    ...bound(definition.figure?.name ?? "", ours.figure, definition.figure?.atMost),
  ];
}

function compare(definition: Benchmark, size: Size, ours: Outcome, peer: Peer, outcome: Outcome): Comparison {
  const { name } = peer;
  const target = atSize(peer.target, size);
  if ("failure" in ours || "failure" in outcome) return { name, outcome, target, bounds: [] };
  const ratio = outcome.seconds / ours.seconds;
  const { figure } = definition;
  const bounds =
    figure && outcome.figure !== null
      ? bound(figure.name, ours.figure, outcome.figure + (figure.tolerance ?? 1e-6) * Math.abs(outcome.figure))
      : [];
  return { name, outcome, ratio, target, holds: target === undefined ? undefined : ratio >= target, bounds };
}

/** Measures every side of a benchmark, size by size. */
export function* runBenchmark(suite: string, index: number, definition: Benchmark, select: Selection): Generator<Row> {
  let previous: Row | undefined;
  for (const [sizeIndex, size] of definition.sizes.entries()) {
    if (size.n > select.maxN) continue;
    const address = [suite, index, sizeIndex];
    const ours = measureOurs(definition, address);
    const measurePeer = (peer: Peer, peerIndex: number): Outcome => {
      if ("r" in peer) return measureScript(definition, size, R, peer.r);
      if ("python" in peer) return measureScript(definition, size, PYTHON, peer.python);
      return measureOurs(definition, [...address, peerIndex]);
    };
    const peers = (definition.peers ?? []).flatMap((peer, peerIndex) =>
      select.peers && !peer.skip?.(size) ? [compare(definition, size, ours, peer, measurePeer(peer, peerIndex))] : [],
    );
    const bounds = boundsOf(definition, size, ours, previous);
    previous = { suite, name: definition.name, size, clock: definition.clock ?? "cpu", ours, bounds, peers };
    yield previous;
  }
}
