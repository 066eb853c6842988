// The confounded column as numbers, in the fit's data and in new data.
import type { Levels } from "../../data/common-options";
import { toFactor } from "../../data/factor";
import { listNames, quote } from "../../data/messages";
import { toNumbers, type Vector } from "../../data/vector";
import { MidrankError } from "../../error";
import { hasThreeValues } from "../../numeric/extremes";
import type { FirstStageModel } from "./types";

export interface Coding {
  readonly name: string;
  readonly model: FirstStageModel;
  /** The values that count as 0 and as 1. Without them the column is taken as it is. */
  readonly levels?: readonly string[];
}

export function chooseCoding(
  name: string,
  vector: Vector,
  asked: FirstStageModel | undefined,
  order?: Levels[string],
): Coding {
  const subject = `Column ${quote(name)}`;
  if (vector.kind === "numeric" && (asked === "linear" ? !order : hasThreeValues(vector.values))) {
    if (asked === undefined || asked === "linear") return { name, model: "linear" };
    throw new MidrankError(
      "invalid-option",
      `${subject} has more than two values, so its first stage cannot be a ${asked}. Use firstStage: "linear".`,
    );
  }
  const { levels } = toFactor(vector, { subject, order });
  if (levels.length === 2) return { name, model: asked ?? "logit", levels };
  throw new MidrankError(
    "invalid-data",
    `${subject} is endogenous, so it must be numeric or have two levels, but it has ${levels.length}: ${listNames(levels)}.`,
  );
}

export function encode({ name, levels }: Coding, vector: Vector, rows: Int32Array): Float64Array {
  const subject = `Column ${quote(name)}`;
  if (!levels) return toNumbers(vector, subject, rows);
  return Float64Array.from(rows, (row, i) => {
    const label = String(vector.kind === "numeric" ? vector.values[i] : vector.labels[vector.codes[i]]);
    if (levels.includes(label)) return levels.indexOf(label);
    throw new MidrankError(
      "unknown-name",
      `${subject} is ${quote(label)} in row ${row}, but the first stage knows only ${listNames(levels)}.`,
    );
  });
}
