// The checks that the functions on rank correlations share.

import type { IterationOptions } from "../../data/common-options";
import { quote } from "../../data/messages";
import { choice, integer, type OptionSpec, positive, type Schema } from "../../data/options";
import type { NamedColumns } from "../../data/parts";
import { MidrankError } from "../../error";
import { type RankCorrelationMethod, varies } from "./rank-correlations";
import type { MatrixNorm } from "./structures/projection";

/** A result holds several matrices of this many rows, 200 MB each. */
const MAX_VARIABLES = 5000;

export function checkVariableCount(count: number): void {
  if (count <= MAX_VARIABLES) return;
  throw new MidrankError(
    "limit-exceeded",
    `A correlation matrix may have ${MAX_VARIABLES} variables, not ${count}. Use fewer columns.`,
  );
}

/** Refuses too few rows, too many columns, and a column that does not vary. NaN is passed over. */
export function checkColumns({ names, columns }: NamedColumns): void {
  const n = columns[0].length;
  if (n < 3)
    throw new MidrankError("too-few-observations", `Rank correlations need at least 3 complete rows, not ${n}.`);
  checkVariableCount(columns.length);
  const constant = columns.findIndex((values) => !varies(values));
  if (constant < 0) return;
  throw new MidrankError(
    "degenerate",
    `Column ${quote(names[constant])} is constant in the rows used, so it has no correlations. Leave it out.`,
  );
}

export const methodSpec = (): OptionSpec<RankCorrelationMethod> => choice(["spearman", "kendall"]).default("spearman");

export const normSpec = (): OptionSpec<MatrixNorm | undefined> => choice(["max", "frobenius"]);

export const DEFAULT_FLOOR = 1e-4;

/** The tolerance has no one default: each solver has its own. */
export const solverOptions = () =>
  ({
    tolerance: positive(),
    maxIterations: integer({ min: 1, max: 1e6 }).default(5000),
  }) satisfies Schema<IterationOptions>;
