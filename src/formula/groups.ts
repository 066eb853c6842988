// Formulas that name groups instead of terms: "y ~ group", "Surv(time, status) ~ 1", "y ~ treatment | block".
import { type Groups, groupRows, toFactor } from "../data/factor";
import { toFrame } from "../data/frame";
import { allOf, type Gathered, gather, type Part, type Parts, type ReadingRules, type Rows } from "../data/gather";
import { listNames, quote } from "../data/messages";
import { MidrankError } from "../error";
import { openExpression } from "./evaluate";
import { type Expression, printExpression } from "./expression";
import type { NoExtras, ResponseKind, Responses } from "./model";
import { parseFormula } from "./parser";
import { responsePart } from "./response";
import { levelOrder, withoutFactor } from "./variables";

/** Groups, with the name of the variable that makes them. */
export interface NamedGroups extends Groups {
  readonly name: string;
}

/** What a comparison of groups needs from its formula and data. */
export interface GroupNeeds<Kind extends ResponseKind, Extras extends Parts> {
  /** Default `"numeric"`. */
  readonly response?: Kind;
  /** Exactly `"two"`, `"several"` (two or more, the default), or `"any"`, which also allows `~ 1`: the one group "all". */
  readonly groups?: "two" | "several" | "any";
  readonly extras?: Extras;
}

/** Reads `"y ~ group"`. `splitByGroup(model.y, model.groups)` gives the samples. */
export function prepareGroups<Kind extends ResponseKind = "numeric", Extras extends Parts = NoExtras>(
  formula: string,
  data: unknown,
  settings: ReadingRules,
  needs: GroupNeeds<Kind, Extras> = {},
): Rows & Responses[Kind] & { readonly groups: NamedGroups; readonly extras: Gathered<Extras> } {
  const { left, right } = parseFormula(formula, "arithmetic");
  const isSingle = needs.groups === "any" && right.kind === "number" && right.value === 1;
  const { values, ...rows } = gather(toFrame(data), settings, {
    response: responsePart(left, needs.response ?? ("numeric" as Kind)),
    groups: isSingle
      ? singleGroup
      : groupingPart(right, 'one grouping column, as in "y ~ group"', needs.groups ?? "several"),
    extras: allOf(needs.extras ?? ({} as Extras)),
  });
  return { ...rows, ...(values.response as Responses[Kind]), groups: values.groups, extras: values.extras };
}

/** Reads `"y ~ treatment | block"`. */
export function prepareBlocks(
  formula: string,
  data: unknown,
  settings: ReadingRules,
): Rows & Responses["numeric"] & { readonly groups: NamedGroups; readonly blocks: NamedGroups } {
  const { left, right } = parseFormula(formula, "arithmetic");
  const shape = 'a treatment and a block, as in "y ~ treatment | block"';
  if (right.kind !== "binary" || right.operator !== "|") throw wrongShape(right, shape);
  const { values, ...rows } = gather(toFrame(data), settings, {
    response: responsePart(left, "numeric"),
    groups: groupingPart(right.left, shape, "several"),
    blocks: groupingPart(right.right, shape, "any"),
  });
  return { ...rows, ...values.response, groups: values.groups, blocks: values.blocks };
}

function wrongShape(side: Expression, shape: string): MidrankError {
  return new MidrankError("invalid-formula", `The right side must name ${shape}, not ${quote(printExpression(side))}.`);
}

const singleGroup: Part<NamedGroups> = (reader) => () => ({
  ...groupRows({ labels: ["all"], levels: ["all"], codes: new Int32Array(reader.kept.length) }),
  name: "group",
});

function groupingPart(side: Expression, shape: string, wanted: "two" | "several" | "any"): Part<NamedGroups> {
  if (side.kind !== "name" && side.kind !== "call") throw wrongShape(side, shape);
  const node = withoutFactor(side);
  return (reader) => {
    const { subject, vector } = openExpression(node, reader);
    return () => {
      const groups = groupRows(toFactor(vector(), { subject, order: levelOrder(node, reader) }));
      const { count, levels } = groups;
      if (wanted === "any" || count === 2 || (count > 2 && wanted === "several")) {
        return { ...groups, name: node.kind === "name" ? node.name : printExpression(node) };
      }
      throw new MidrankError(
        count < 2 ? "too-few-observations" : "invalid-data",
        `${subject} must have ${wanted === "two" ? "exactly" : "at least"} two groups, but has ${count} in the rows used: ${listNames(levels)}.`,
      );
    };
  };
}
