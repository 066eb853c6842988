import type { Groups } from "../../data/factor";
import { quote } from "../../data/messages";
import { MidrankError } from "../../error";
import { makeMatrix } from "../../numeric/matrix";
import { cholesky } from "../../numeric/solve";
import { type Arrangement, gapsOf, type Layout, largestCluster } from "../layout";
import { autoregressive, continuousAutoregressive } from "./autoregressive";
import type { CorrelationName, CorrelationSpec, Structure } from "./correlation";
import { exchangeable } from "./exchangeable";
import { tooFewPairs } from "./moments";
import { fixed, mDependent, unstructured } from "./tabulated";

/** The most occasions of a matrix that is estimated entry by entry, or reported. */
const MAX_OCCASIONS = 100;
const MAX_LAGS = 1000;

const leave = (): void => undefined;

const independence: Structure = {
  isOrdered: false,
  parameterCount: () => 0,
  entry: () => 0,
  setUp: () => ({
    set: () => [],
    solve: leave,
    whiten: leave,
    correlate: leave,
    precisions: (target) => target.fill(1),
    estimate: () => [],
  }),
};

export const STRUCTURES: Readonly<Record<CorrelationName, Structure>> = {
  independence,
  exchangeable,
  ar1: autoregressive,
  "continuous-ar1": continuousAutoregressive,
  "m-dependent": mDependent,
  unstructured,
  fixed,
};

export const correlationNames = (): CorrelationName[] => Object.keys(STRUCTURES) as CorrelationName[];

function checkMatrix(matrix: CorrelationSpec["matrix"], size: number): void {
  const refuse = (fault: string): never => {
    throw new MidrankError("invalid-option", `Option "workingCorrelation" ${fault}.`);
  };
  const rows = matrix ?? refuse('is required with correlation: "fixed"');
  if (rows.length !== size || rows[0].length !== size) {
    refuse(
      `must have a row and a column for each of the ${size} occasions, not ${rows.length} by ${rows[0]?.length ?? 0}`,
    );
  }
  if (rows.some((row, s) => row.some((entry, t) => Math.abs(entry - (s === t ? 1 : rows[t][s])) > 1e-8))) {
    refuse("must be symmetric, with ones on its diagonal");
  }
  if (!cholesky(rows, 1e-10)) refuse("is not positive definite. Move its correlations towards 0");
}

/** What names the model's rows to the user. */
interface NamedRows {
  readonly kept: ArrayLike<number>;
  readonly extras: { readonly cluster?: Groups };
}

/** For the structure `name`, which orders a cluster's rows. */
export function refuseRepeatedTimes(name: string, { layout, order }: Arrangement, { kept, extras }: NamedRows): void {
  const repeat = gapsOf(layout, false).indexOf(0);
  if (repeat < 0) return;
  const label = extras.cluster?.levels[extras.cluster.codes[order[repeat]]] ?? "";
  throw new MidrankError(
    "invalid-data",
    `Rows ${kept[order[repeat - 1]]} and ${kept[order[repeat]]} repeat the time ${layout.times[layout.occasions[repeat]]} within cluster ${quote(label)}, which correlation: "${name}" cannot order. Correct the times, or use "exchangeable" or "independence".`,
  );
}

/** Refuses a structure that these rows cannot have. */
export function checkStructure(spec: CorrelationSpec, arrangement: Arrangement, rows: NamedRows): void {
  const { name, lags = 1 } = spec;
  const { times } = arrangement.layout;
  if (STRUCTURES[name].isOrdered) refuseRepeatedTimes(name, arrangement, rows);
  if (name === "fixed") checkMatrix(spec.matrix, times.length);
  if (name === "m-dependent" && lags >= times.length && times.length > 1)
    throw tooFewPairs(`at lag ${times.length}`, 0);
  if (name === "unstructured" ? times.length > MAX_OCCASIONS : lags > MAX_LAGS) {
    throw new MidrankError(
      "limit-exceeded",
      `An unstructured correlation may have ${MAX_OCCASIONS} occasions and an m-dependent one ${MAX_LAGS} lags, but here are ${name === "unstructured" ? times.length : lags}. Use "ar1", "continuous-ar1" or "exchangeable".`,
    );
  }
}

/** The parameters as users see them: in continuous time, the correlation one unit apart. */
export const reportedAlpha = ({ gap = 1 }: CorrelationSpec, parameters: readonly number[]): number[] =>
  parameters.map((value) => value ** (1 / gap));

/** The inverse of `reportedAlpha`. */
export const parametersOf = ({ gap = 1 }: CorrelationSpec, alpha: readonly number[]): number[] =>
  alpha.map((value) => value ** gap);

/** R by occasion, or for the largest cluster if exchangeable; `undefined` if that is too large to be read. */
export function correlationMatrix(
  spec: CorrelationSpec,
  layout: Layout,
  parameters: readonly number[],
): number[][] | undefined {
  const size = spec.name === "exchangeable" ? largestCluster(layout) : layout.times.length;
  const { entry } = STRUCTURES[spec.name];
  if (size > MAX_OCCASIONS) return undefined;
  return makeMatrix(size, size, (s, t) =>
    s === t ? 1 : entry(parameters, Math.min(s, t), Math.max(s, t), spec, layout),
  );
}
