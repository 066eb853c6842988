import { describeValue } from "../data/messages";
import { allAre } from "../data/shapes";
import { MidrankError } from "../error";
import { buildResample } from "./result/build";
import { describeRanges, type Part, type Range, type Run, readPart } from "./result/part";
import type { Resample } from "./types";

interface NamedPart extends Part {
  readonly name: string;
}

/** How `run` differs from `first`, if it does. */
function difference(run: Run, first: Run): string | undefined {
  if (run.kind !== first.kind) return `is from ${run.kind}, not ${first.kind}`;
  if (run.dataPrint !== first.dataPrint) return "is from other data or another model";
  if (run.seed !== first.seed) return `has seed ${run.seed}, not ${first.seed}`;
  if (run.total !== first.total) return `is from a run of ${run.total} replicates, not ${first.total}`;
  if (run.optionsPrint !== first.optionsPrint || run.terms.length !== first.terms.length) return "has other options";
  // A user's statistic may round differently in another engine.
  const agrees = (value: number, j: number): boolean => Math.abs(value - first.estimate[j]) <= 1e-9 * Math.abs(value);
  return run.estimate.every(agrees) ? undefined : "has another statistic";
}

/** The union of the parts' ranges, ascending. */
function joinRanges(parts: readonly NamedPart[]): Range[] {
  const pieces = parts.flatMap(({ name, ranges }) => ranges.map(([from, to]) => ({ name, from, to })));
  const joined: [number, number][] = [];
  for (const [i, { name, from, to }] of pieces.sort((a, b) => a.from - b.from).entries()) {
    const last = joined.at(-1);
    if (last && from < last[1]) {
      const shared = describeRanges([[from, Math.min(to, last[1])]]);
      const message = `${pieces[i - 1].name} and ${name} overlap: both hold the range ${shared}. Leave one of them out.`;
      throw new MidrankError("invalid-saved-result", message);
    }
    if (last?.[1] === from) last[1] = to;
    else joined.push([from, to]);
  }
  return joined;
}

/** `mergeResamples`, with a name for each part, such as its file's, to use in errors. */
export function mergeNamed(given: readonly unknown[], names: readonly string[]): Resample {
  const parts = names.map((name, i): NamedPart => ({ ...readPart(given[i], name), name }));
  for (const { run, name } of parts) {
    const reason = difference(run, parts[0].run);
    if (!reason) continue;
    const message = `${name} does not belong with ${parts[0].name}: it ${reason}. Parts may differ only in "range" and "workers".`;
    throw new MidrankError("invalid-saved-result", message);
  }
  const ranges = joinRanges(parts);
  const { run, logWeights, rescaled, pivots } =
    parts.find((part) => part.ranges[0]?.[0] === ranges[0]?.[0]) ?? parts[0];
  const rows = parts.flatMap((part) => part.indices.map((index, s) => ({ index, part, s })));
  rows.sort((a, b) => a.index - b.index);
  return buildResample({
    ...{ run, ranges, indices: rows.map(({ index }) => index), draws: rows.map(({ part, s }) => part.draws[s]) },
    logWeights: logWeights && rows.flatMap(({ part, s }) => part.logWeights?.[s] ?? []),
    rescaled: rescaled && rows.map(({ part, s }) => part.rescaled?.[s] ?? null),
    pivots: pivots && rows.map(({ part, s }) => part.pivots?.[s] ?? []),
  });
}

/**
 * Joins the results of `bootstrap` or `jackknife` calls that differ only in `range`. The result is that of one call,
 * bit for bit. Each part is a result, its JSON text, or that parsed. Parts that overlap or come from other data, options
 * or seeds are errors; ranges that are still missing are named in `warnings`.
 *
 * @example
 * ```ts
 * const fit = leastSquares("y ~ x", { x: [1, 2, 3, 4, 5, 6, 7, 8], y: [1.2, 1.9, 3.4, 3.9, 5.3, 5.8, 7.4, 7.7] });
 * const early = JSON.stringify(await bootstrap(fit, { replicates: 1000, range: [0, 400] }));
 * const late = JSON.stringify(await bootstrap(fit, { replicates: 1000, range: [400, 1000] }));
 * mergeResamples([early, late]).table();
 * ```
 */
export function mergeResamples(parts: readonly (object | string)[]): Resample {
  if (!Array.isArray(parts) || parts.length === 0 || !allAre(parts, (part) => part !== undefined)) {
    const message = `mergeResamples takes an array of at least one part, not ${describeValue(parts)}.`;
    throw new MidrankError("invalid-argument", message);
  }
  return mergeNamed(
    parts,
    parts.map((_, i) => `parts[${i}]`),
  );
}
