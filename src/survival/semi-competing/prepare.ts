// From a call of semiCompetingAft to its problem.
import { dataOptions, iterationOptions } from "../../data/common-options";
import { choice, custom, either, type Schema, type Settings, text } from "../../data/options";
import { isList, isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { prepare, type Source } from "../../formula/prepare";
import { survivalOf } from "../../formula/response";
import { mapElementary } from "../../numeric/elementary";
import { requirePositiveTimes, requireSlopes } from "../censored-input";
import type { Slopes } from "./equations";
import { type Observations, type Outcome, type Problem, poseProblem } from "./problem";
import type { SemiCompetingOptions, SemiCompetingSlopes } from "./types";

const MAX_SLOPES = 100;
const FIXED = ["terminal", "linRobinsWei", "pengFine"] as const;

const isSlopes = (value: unknown): boolean => isList(value) && Array.from(value).every(Number.isFinite);

const isFixed = (value: unknown): boolean =>
  isRecord(value) && Object.keys(value).length === FIXED.length && FIXED.every((name) => isSlopes(value[name]));

export const semiCompetingOptions = () =>
  ({
    terminal: either(
      text('"Surv(time, status)"'),
      custom<Exclude<SemiCompetingOptions["terminal"], string>>("{ y, status }", isRecord),
    ).required(),
    estimator: choice(["joint", "marginal", "minimum-variance", "lin-robins-wei", "peng-fine"]).default("joint"),
    artificialCensoring: choice(["minimal", "from-zero"]).default("minimal"),
    transform: choice(["log", "identity"]).default("log"),
    fixed: custom<SemiCompetingSlopes>("{ terminal, linRobinsWei, pengFine }, each an array of slopes", isFixed),
    ...dataOptions(),
    ...iterationOptions(1e-4, 200),
  }) satisfies Schema<SemiCompetingOptions>;

export interface Prepared {
  readonly model: Model;
  /** In the data's order. */
  readonly data: Observations;
  readonly problem: Problem;
  readonly fixed?: readonly Slopes[];
  readonly isLog: boolean;
}

function readFixed(fixed: SemiCompetingSlopes, k: number): Slopes[] {
  return FIXED.map((name) => {
    if (fixed[name].length === k) return Array.from(fixed[name]);
    throw new MidrankError(
      "invalid-option",
      `Option "fixed" of semiCompetingAft needs the ${k} slopes, without an intercept, but its "${name}" has ${fixed[name].length} values.`,
    );
  });
}

function requireEventFirst(times: Float64Array, ends: Float64Array, kept: Int32Array): void {
  const at = times.findIndex((time, i) => time > ends[i]);
  if (at < 0) return;
  throw new MidrankError(
    "invalid-data",
    `In row ${kept[at]} the non-terminal time, ${times[at]}, is after the terminal time, ${ends[at]}. Correct the row, or check that the formula has the non-terminal event and option "terminal" the other.`,
  );
}

export function prepareSemiCompeting(source: Source, settings: Settings<typeof semiCompetingOptions>): Prepared {
  const model = prepare(source, settings, {
    response: "survival",
    intercept: "absorbed",
    extras: { terminal: survivalOf(settings.terminal) },
  });
  const { n, names, columns, kept } = model;
  const { estimator, tolerance, maxIterations } = settings;
  const isLog = settings.transform === "log";
  requireSlopes("semiCompetingAft", names, MAX_SLOPES);
  const fixed = settings.fixed && readFixed(settings.fixed, names.length);
  const [event, terminal] = [model, model.extras.terminal].map(({ y, status }): Outcome => {
    if (isLog) requirePositiveTimes(y, kept, 'transform: "log"', 'Correct the time, or use transform: "identity".');
    return { times: isLog ? mapElementary("log", y) : y, status };
  });
  requireEventFirst(model.y, model.extras.terminal.y, kept);
  const data = { columns, event, terminal, weights: new Float64Array(n).fill(1) };
  const isFromZero = settings.artificialCensoring === "from-zero";
  const problem = poseProblem(data, { names, estimator, isFromZero, tolerance, maxIterations });
  return { model, data, problem, fixed, isLog };
}
