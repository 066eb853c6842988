// What any call may do: return a sound result, or refuse with a MidrankError that is not "internal".
import { inspect } from "node:util";
import { MidrankError, restoreFit } from "../../src/index";

export const isRefusal = (error) => error instanceof MidrankError && error.code !== "internal";

/** Every value in a result, lazy ones included, by its path. One that is refused on access stands as its code. */
export function leavesOf(value, path = "", leaves = new Map()) {
  if (typeof value !== "object" || value === null)
    return typeof value === "function" ? leaves : leaves.set(path, value);
  for (const key of Object.keys(value))
    leavesOf(
      orRefusal(() => value[key]),
      `${path}.${key}`,
      leaves,
    );
  return leaves;
}

function orRefusal(compute) {
  try {
    return compute();
  } catch (error) {
    if (isRefusal(error)) return `refused: ${error.code}`;
    throw error;
  }
}

/** A result, with what its methods give. */
export function viewsOf(result, rows) {
  const predict = (options) =>
    rows && result.predict && orRefusal(() => result.predict(rows, { missing: "drop", ...options }));
  return {
    result,
    table: result.table && orRefusal(() => result.table()),
    predicted: predict({}),
    confidence: predict({ interval: "confidence" }),
    prediction: predict({ interval: "prediction" }),
    forecast: result.forecast && orRefusal(() => result.forecast(2, { interval: "prediction" })),
  };
}

/** These are finite unless a warning says why not. Limits, degrees of freedom and the t of a perfect fit may be infinite by nature. */
const FINITE =
  /^\.result(\.rows\.\d+)?(\.(coefficients|standardErrors?|covariance|scale|estimate|residuals|fitted|center|matrix)(\.\d+)*)?$/;

/** What is wrong with a result, if anything. */
export function faultOf(result, rows) {
  if (result === undefined || result === null) return `returned ${result}`;
  const isExplained = result.warnings?.length > 0;
  // Far enough out, a predicted mean such as exp(x b) rounds to Infinity. So is the odds ratio of a table with a zero.
  const isUnbounded = result.kind === undefined ? result.fitted !== undefined : result.kind === "fisherExactTest";
  if (result.converged === false && !isExplained) return "did not converge, and has no warning";
  for (const [path, value] of leavesOf(viewsOf(result, rows))) {
    if (Number.isNaN(value)) return `${path} is NaN`;
    if (value === undefined && /\.\d+$/.test(path)) return `${path} is undefined`;
    if (typeof value !== "number") continue;
    if (/pValue$/i.test(path) && !(value >= 0 && value <= 1)) return `${path} is ${value}`;
    if (!Number.isFinite(value) && !isExplained && !isUnbounded && FINITE.test(path))
      return `${path} is ${value} without a warning`;
  }
  const garbled = `${result.summary?.() ?? ""}${inspect(result)}`.match(/.*(NaN|undefined|\[object).*/);
  if (garbled) return `prints "${garbled[0]}"`;
  const saved = JSON.parse(JSON.stringify(result));
  if (saved?.formatVersion && saved.saved && restoreFit(saved).summary() !== result.summary())
    return "is restored with another summary";
}

/** What is wrong with the outcome of a call, if anything. */
export async function faultOfCall(call, rows) {
  let result;
  try {
    result = await call();
  } catch (error) {
    if (!isRefusal(error)) return `threw ${error?.stack?.split("\n", 3).join(" ")}`;
    return undefined;
  }
  try {
    return faultOf(result, rows);
  } catch (error) {
    return `its result threw ${error?.stack?.split("\n", 3).join(" ")}`;
  }
}
