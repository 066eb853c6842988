import { dataOptions, iterationOptions } from "../../data/common-options";
import { requireOrdinarySlopes } from "../../data/magnitude";
import { listNames, quote, suggestion } from "../../data/messages";
import { isNumericRows } from "../../data/numeric-rows";
import {
  choice,
  column,
  custom,
  either,
  names,
  number,
  type OptionSpec,
  refuseTogether,
  refuseUnused,
  type Schema,
  type Settings,
  text,
} from "../../data/options";
import { numbersOf } from "../../data/parts";
import type { NumericRows } from "../../data/shapes";
import { MidrankError } from "../../error";
import { designOf } from "../../formula/design";
import type { Design, Model } from "../../formula/model";
import { prepare, type Source } from "../../formula/prepare";
import type { Recipe } from "../../formula/recipe";
import { mapElementary } from "../../numeric/elementary";
import { orthonormalize } from "../../numeric/orthonormal";
import { withArena } from "../../wasm/arena";
import { requirePositiveTimes } from "../censored-input";
import { type Coding, chooseCoding, encode } from "./confounded";
import type { FirstStageProblem, Problem } from "./problem";
import type { DependentCensoringOptions } from "./types";

const CALLER = "dependentCensoringAft";
const MAX_COLUMNS = 250;

export const instrumentRows = (): OptionSpec<NumericRows | undefined> =>
  custom<NumericRows>("rows of numbers", isNumericRows);

export const dependentCensoringOptions = () =>
  ({
    ...dataOptions(),
    endogenous: text("a column's name"),
    instruments: either(names(), instrumentRows()),
    firstStage: choice(["linear", "logit", "probit"]),
    control: column(),
    correlation: either(choice(["estimate"]), number({ above: -1, below: 1 })).default("estimate"),
    variance: choice(["sandwich", "model"]),
    transform: choice(["log", "identity"]).default("log"),
    ...iterationOptions(1e-12, 100),
  }) satisfies Schema<DependentCensoringOptions>;

export type DependentCensoringSettings = Settings<typeof dependentCensoringOptions>;

/** How to build the first stage's rows from other data. */
export interface FirstStageRecipe {
  readonly coding: Coding;
  /** The columns of the formula that do not involve the confounded variable. */
  readonly exogenous: readonly number[];
  readonly intercept: boolean;
  readonly instruments: Recipe;
}

export interface Prepared {
  readonly model: Model<"survival">;
  readonly problem: Problem;
  readonly firstStageRecipe?: FirstStageRecipe;
}

const isNames = (value: unknown): value is readonly string[] =>
  Array.isArray(value) && value.every((name) => typeof name === "string");

function checkOptions(settings: DependentCensoringSettings): void {
  const { endogenous, instruments } = settings;
  refuseTogether(CALLER, settings, ["control", "endogenous"]);
  if (endogenous === undefined) refuseUnused(CALLER, settings, ["instruments", "firstStage"], 'with "endogenous"');
  else if (instruments === undefined || (isNames(instruments) && instruments.length === 0)) {
    throw new MidrankError(
      "invalid-option",
      `Option "endogenous" needs "instruments": columns that move ${quote(endogenous)}, and the times only through it.`,
    );
  }
}

/** Names become a right side, so that factors are coded as in any formula. */
const instrumentSide = (instruments: DependentCensoringSettings["instruments"]): unknown =>
  isNames(instruments) ? instruments.map((name) => `\`${name.replace(/[\\`]/g, "\\$&")}\``).join(" + ") : instruments;

function spansConstant(columns: readonly Float64Array[], n: number): boolean {
  return withArena((arena) => orthonormalize(arena, arena.matrixFrom(columns), n, { center: true }).aliased.length > 0);
}

function prepareFirstStage(
  model: Model<"survival">,
  instruments: Design,
  name: string,
  settings: DependentCensoringSettings,
): { problem: FirstStageProblem; recipe: FirstStageRecipe } {
  const vector = model.inputs.get(name);
  if (!vector) {
    const known = [...model.inputs.keys()];
    throw new MidrankError(
      "unknown-name",
      `Option "endogenous" names ${quote(name)}, which is not on the formula's right side.${suggestion(name, known)} That has ${listNames(known) || "no columns"}.`,
    );
  }
  const shared = [...instruments.inputs.keys()].find((input) => model.inputs.has(input));
  if (shared !== undefined) {
    throw new MidrankError(
      "invalid-option",
      `The instrument ${quote(shared)} is in the formula too. An instrument affects the times only through ${quote(name)}: take it out of one or the other.`,
    );
  }
  const coding = chooseCoding(name, vector, settings.firstStage, settings.levels?.[name]);
  const exogenous = model.terms.flatMap((term) =>
    term.variables.some((j) => model.variables[j].inputs.includes(name)) ? [] : term.columns,
  );
  const columns = exogenous.map((j) => model.columns[j]);
  const intercept = model.intercept || !spansConstant(columns, model.n);
  const design = {
    n: model.n,
    columns: [...columns, ...instruments.columns],
    names: [...exogenous.map((j) => model.names[j]), ...instruments.names],
    intercept,
  };
  return {
    problem: { model: coding.model, z: encode(coding, vector, model.kept), name, design },
    recipe: { coding, exogenous, intercept, instruments: instruments.recipe },
  };
}

export function prepareDependentCensoring(source: Source, settings: DependentCensoringSettings): Prepared {
  checkOptions(settings);
  const { endogenous, correlation, tolerance, maxIterations } = settings;
  const extras = {
    instruments: designOf(instrumentSide(settings.instruments), { prefix: "instrument", intercept: "absorbed" }),
    control: numbersOf(settings.control),
  };
  const model = prepare(source, settings, { response: "survival", extras });
  const { n, columns, names, intercept, status } = model;
  const { instruments, control } = model.extras;
  if (columns.length === 0 && !intercept && !control) {
    throw new MidrankError("invalid-formula", `${CALLER} needs an intercept or a covariate.`);
  }
  if (columns.length > MAX_COLUMNS) {
    throw new MidrankError(
      "limit-exceeded",
      `${CALLER} takes at most ${MAX_COLUMNS} columns, but the model has ${columns.length}. Use fewer terms or levels.`,
    );
  }
  const isLogged = settings.transform === "log";
  if (isLogged)
    requirePositiveTimes(model.y, model.kept, 'transform: "log"', 'Correct the time, or use transform: "identity".');
  else requireOrdinarySlopes(model.y, model.timeName, model.columns, model.names);
  const first =
    endogenous !== undefined && instruments ? prepareFirstStage(model, instruments, endogenous, settings) : undefined;
  const problem: Problem = {
    y: isLogged ? mapElementary("log", model.y) : model.y,
    status,
    design: { n, columns, names, intercept },
    control,
    firstStage: first?.problem,
    correlation,
    variance: settings.variance ?? (first ? "sandwich" : "model"),
    tolerance,
    maxIterations,
  };
  return { model, problem, firstStageRecipe: first?.recipe };
}
