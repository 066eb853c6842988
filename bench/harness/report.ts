import type { Size } from "./benchmark";
import type { Bound, Comparison, Row } from "./compare";
import type { Outcome } from "./protocol";

const HEADER = ["benchmark", "size", "time", "MB", "peer", "its time", "its MB", "ratio", "target", "bounds"];

const rounded = (value: number, digits = 3): string =>
  value.toLocaleString("en-US", { maximumSignificantDigits: digits });

const verdict = (holds: boolean): string => (holds ? "met" : "MISSED");

export const sizeText = (size: Size): string =>
  Object.entries(size)
    .map(([name, value]) => `${name}=${value.toLocaleString("en-US")}`)
    .join(" ");

function costCells(outcome: Outcome, clock: Row["clock"]): string[] {
  if ("failure" in outcome) return [outcome.failure, ""];
  const { seconds, bytes } = outcome;
  const time = seconds < 1 ? `${rounded(1e3 * seconds)} ms` : `${rounded(seconds)} s`;
  return [clock === "wall" ? `${time} wall` : time, bytes === null ? "" : (Math.max(0, bytes) / 1e6).toFixed(0)];
}

function boundText({ name, value, atMost, holds }: Bound): string {
  // A close call needs more digits.
  const digits = rounded(value) === rounded(atMost) ? 7 : 3;
  return `${name} ${rounded(value, digits)} <= ${rounded(atMost, digits)} ${verdict(holds)}`;
}

function peerCells({ name, outcome, ratio, target, holds }: Comparison, clock: Row["clock"]): string[] {
  const goal = target === undefined ? "" : `${rounded(target)} ${holds === undefined ? "" : verdict(holds)}`;
  return [name, ...costCells(outcome, clock), ratio === undefined ? "" : rounded(ratio), goal];
}

/** A line for each peer. Our own cells stand on the first. */
function linesOf(row: Row): string[][] {
  const ours = [`${row.suite}: ${row.name}`, sizeText(row.size), ...costCells(row.ours, row.clock)];
  const text = (bounds: readonly Bound[]): string => bounds.map(boundText).join("; ");
  if (row.peers.length === 0) return [[...ours, "", "", "", "", "", text(row.bounds)]];
  return row.peers.map((peer, index) => [
    ...(index === 0 ? ours : ours.map(() => "")),
    ...peerCells(peer, row.clock),
    text(index === 0 ? [...row.bounds, ...peer.bounds] : peer.bounds),
  ]);
}

/** Columns padded to one width. The first line is the header. */
export function alignedLines(lines: readonly (readonly string[])[]): string {
  const widths = lines[0].map((_, j) => Math.max(...lines.map((cells) => cells[j].length)));
  const pad = (cells: readonly string[]): string => cells.map((cell, j) => cell.padEnd(widths[j])).join("  ");
  return lines.map((cells) => pad(cells).trimEnd()).join("\n");
}

export function markdownLines([header, ...body]: readonly (readonly string[])[]): string {
  return [header, header.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

export const textTable = (rows: readonly Row[]): string => alignedLines([HEADER, ...rows.flatMap(linesOf)]);

export const markdownTable = (rows: readonly Row[]): string => markdownLines([HEADER, ...rows.flatMap(linesOf)]);

/** How to read the table, how many targets were met, and how to get the peers that are missing. */
export function footer(rows: readonly Row[]): string {
  const peers = rows.flatMap((row) => row.peers);
  const verdicts = [...peers, ...[...rows, ...peers].flatMap((side) => side.bounds)].flatMap(
    (check) => check.holds ?? [],
  );
  const advice = peers.flatMap(({ outcome }) => ("failure" in outcome && outcome.advice) || []);
  return [
    "Times are CPU time for one call. MB is peak memory beyond the input. The ratio is the peer's time over ours.",
    `${verdicts.filter(Boolean).length} of ${verdicts.length} measured targets and bounds are met.`,
    ...new Set(advice),
  ].join("\n");
}
