// What a chart is, and what all charts ask of a result.
import { listNames, quote, suggestion } from "../data/messages";
import { MidrankError } from "../error";
import { printExpression } from "../formula/expression";
import type { Model } from "../formula/model";
import { parseFormula } from "../formula/parser";
import { withoutFactor } from "../formula/variables";
import { blueprintOf } from "../results/blueprint";
import { MODEL, RESTORED } from "../results/fit";
import { internalOf } from "../results/internals";
import { formatPercent } from "../results/printing/numbers";
import { CAPTION, type Caption } from "../results/result";
import type { Fit, Result } from "../results/types";
import type { Figure } from "./figure/figure";
import type { PlotKind, PlotSettings } from "./options";

export interface Chart<Of> {
  /** Whether this result has what the picture needs. Left out, every result of the kind has. */
  readonly applies?: (result: Of) => boolean;
  readonly draw: (result: Of, settings: PlotSettings) => Figure;
}

/** The pictures of one kind of result. The first that applies is its default. */
export type Charts<Of> = { readonly [Kind in PlotKind]?: Chart<Of> };

/** A chart of a part of a result, or of something computed from it. */
export const through = <Of, Part>(part: (result: Of) => Part, { applies, draw }: Chart<Part>): Chart<Of> => ({
  applies: applies && ((result) => applies(part(result))),
  draw: (result, settings) => draw(part(result), settings),
});

export const isRestored = (result: Result): boolean => internalOf(result, RESTORED) ?? false;

export function captionOf(result: Result): Caption {
  return internalOf(result, CAPTION) ?? blueprintOf(result) ?? { title: result.kind };
}

export function modelOf(result: Result): Model {
  const model = internalOf(result, MODEL);
  if (!model) throw new MidrankError("internal", `The result of ${result.kind} does not carry its data.`);
  return model;
}

/** The index in the user's data of each row that a result used. */
export function rowsUsed(result: Pick<Fit, "n" | "dropped">): Int32Array {
  const kept = internalOf(result, MODEL)?.kept;
  if (kept) return kept;
  const left = new Set(result.dropped);
  return Int32Array.from({ length: result.n + left.size }, (_, row) => row).filter((row) => !left.has(row));
}

/** The names in `"y ~ group"`, `"y ~ treatment | block"` or `"Surv(time, status) ~ group"`. */
export function namesIn(formula: string | undefined): { response?: string; group?: string } {
  if (formula === undefined) return {};
  const { left, right } = parseFormula(formula, "arithmetic");
  const [response, group] = [
    left.kind === "call" && left.name === "Surv" ? left.arguments[0].value : left,
    withoutFactor(right.kind === "binary" && right.operator === "|" ? right.left : right),
  ].map((node) => (node.kind === "name" ? node.name : printExpression(node)));
  return { response, group };
}

export const confidence = (level = 0.95): string => `${formatPercent(level)} confidence`;

/** The positions of the names to show: those of the option `terms`, or else the first `most` candidates. */
export function choose(
  names: readonly string[],
  { terms }: PlotSettings,
  most: number,
  candidates = names.map((_, j) => j),
): { positions: number[]; note?: string } {
  if (terms === undefined || terms.length === 0) {
    const note = candidates.length > most ? `${most} of ${candidates.length} terms shown` : undefined;
    return { positions: candidates.slice(0, most), note };
  }
  const unknown = terms.find((term) => !names.includes(term));
  if (unknown === undefined) return { positions: terms.map((term) => names.indexOf(term)) };
  const message = `This plot has no term ${quote(unknown)}.${suggestion(unknown, names)} It has ${listNames(names)}.`;
  throw new MidrankError("unknown-name", message);
}

/** For an extra, such as a band, that the data may not allow. */
export function ifPossible<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof MidrankError && error.code !== "internal") return undefined;
    throw error;
  }
}
