import { dataOptions, levelOptions } from "../../data/common-options";
import { splitByGroup } from "../../data/factor";
import { quote } from "../../data/messages";
import {
  type Bounds,
  choice,
  column,
  either,
  number,
  numbers,
  positive,
  readArgument,
  readOptions,
  type Schema,
  text,
} from "../../data/options";
import { numbersOf } from "../../data/parts";
import type { Data } from "../../data/shapes";
import { MidrankError } from "../../error";
import { prepareGroups } from "../../formula/groups";
import { takeRows } from "../../numeric/gather";
import { order } from "../../numeric/order-statistics";
import { countBelow } from "../../numeric/search";
import { once } from "../../results/internals";
import { formatPercent } from "../../results/printing/numbers";
import { criticalValue } from "../../results/reference";
import { buildResult, lazy } from "../../results/result";
import { requireEarlierEntry } from "../censored-input";
import { curveOf } from "./curve";
import { GroupCurve } from "./group-curve";
import type { CurveGroup, CurveRow, KaplanMeier, KaplanMeierOptions } from "./types";

export const kaplanMeierOptions = () =>
  ({
    ...dataOptions(),
    ...levelOptions(),
    interval: choice(["log", "log-log", "plain"]).default("log"),
    entry: column(),
    caseWeights: column(),
  }) satisfies Schema<KaplanMeierOptions>;

/** One number or several, as a method's argument. */
export const readNumberList = (caller: string, name: string, value: unknown, bounds: Bounds): number[] =>
  [readArgument(caller, name, value, either(number(bounds), numbers(bounds)))].flat();

function enteringFrom(entry: Float64Array, weights?: Float64Array): (time: number) => number {
  const table = once(() => {
    const rows = order(entry);
    const later = new Float64Array(rows.length + 1);
    for (let i = rows.length - 1; i >= 0; i--) later[i] = later[i + 1] + (weights?.[rows[i]] ?? 1);
    return { sorted: takeRows(entry, rows), later };
  });
  return (time) => table().later[countBelow(table().sorted, time)];
}

function describeGroup(curve: GroupCurve): CurveGroup {
  const { events, censored } = curve.curve;
  let [failed, left] = [0, 0];
  for (let t = 0; t < events.length; t++) {
    failed += events[t];
    left += censored[t];
  }
  const { group, estimate, lower, upper } = curve.quantile(0.5);
  return { group, n: failed + left, events: failed, median: estimate, lower, upper };
}

/** With late entry a risk set can die out before others enter, and the curve then ignores them. */
function earlyZeroWarnings({ group, curve: { times, survival, atRisk } }: GroupCurve): string[] {
  const zero = survival.indexOf(0);
  if (zero < 0 || !atRisk.subarray(zero).some((size) => size > 0)) return [];
  return [
    `The curve of ${quote(group)} reaches 0 at time ${times[zero - 1]}, before some rows enter. Start it later, by raising the earliest entries and leaving out the rows that end before then.`,
  ];
}

/** The result for ready curves. */
export function buildCurves(
  curves: readonly GroupCurve[],
  {
    n,
    dropped,
    level,
    formula,
  }: Pick<KaplanMeier, "n" | "dropped"> & { readonly level: number; readonly formula?: string },
): KaplanMeier {
  const allRows = (): CurveRow[] => {
    const rows = new Array<CurveRow>(curves.reduce((count, { curve }) => count + curve.times.length, 0));
    rows.length = curves.reduce((end, curve) => curve.writeRows(rows, end), 0);
    return rows;
  };
  const percent = formatPercent(level);
  const columns = {
    group: "",
    n: "n",
    events: "Events",
    median: "Median",
    lower: `${percent} lower`,
    upper: `${percent} upper`,
  };
  const spelled = (group: CurveGroup): object =>
    Object.fromEntries(Object.entries(group).map(([name, value]) => [name, value ?? "not reached"]));
  return buildResult<KaplanMeier>(
    {
      kind: "kaplanMeier",
      n,
      dropped,
      groups: curves.map(describeGroup),
      rows: lazy(allRows, { saved: true }),
      warnings: curves.flatMap(earlyZeroWarnings),
      at(times) {
        const wanted = readNumberList("at", "times", times, { infinite: true });
        return curves.flatMap((curve) => wanted.map((time) => curve.at(time)));
      },
      quantile(probabilities) {
        const wanted = readNumberList("quantile", "probabilities", probabilities, { above: 0, max: 1 });
        return curves.flatMap((curve) => wanted.map((probability) => curve.quantile(probability)));
      },
      restrictedMean(horizon) {
        const end = readArgument("restrictedMean", "horizon", horizon, positive());
        return curves.map((curve) => curve.restrictedMean(end));
      },
    },
    {
      title: "Kaplan-Meier curves",
      level,
      formula,
      summary: ({ groups }) => ({ tables: [{ rows: groups.map(spelled), columns }] }),
    },
  );
}

/**
 * The product-limit estimate of each group's survival curve (Kaplan and Meier 1958): the product over the event
 * times of 1 - events / number at risk, with Greenwood's standard errors. Censoring must be independent of the
 * event time within a group. The right side is one grouping column, or `1` for a single curve.
 *
 * @example
 * ```ts
 * const trial = { months: [3, 5, 5, 8, 12, 4, 9, 14, 16, 20], died: [1, 1, 0, 1, 1, 0, 1, 1, 0, 0], arm: [..."aaaaabbbbb"] };
 * const curves = kaplanMeier("Surv(months, died) ~ arm", trial);
 * console.log(curves.summary());
 * console.table(curves.at([6, 12]));
 * ```
 */
export function kaplanMeier(formula: string, data: Data, options?: KaplanMeierOptions): KaplanMeier {
  const settings = readOptions("kaplanMeier", options, kaplanMeierOptions);
  const { interval, level } = settings;
  const { y, status, groups, extras, n, kept, dropped } = prepareGroups(
    readArgument("kaplanMeier", "formula", formula, text("a formula")),
    data,
    settings,
    {
      response: "survival",
      groups: "any",
      extras: { entry: numbersOf(settings.entry), caseWeights: numbersOf(settings.caseWeights, { min: 0 }) },
    },
  );
  requireEarlierEntry(extras.entry, y, kept);

  const [times, statuses] = [splitByGroup(y, groups), splitByGroup(status, groups)];
  const [entries, frequencies] = [extras.entry, extras.caseWeights].map(
    (values) => values && splitByGroup(values, groups),
  );
  const rule = { interval, critical: criticalValue(level, Infinity) };
  const curves = groups.levels.map((group, g) => {
    const [entry, weights] = [entries?.[g], frequencies?.[g]];
    if (weights?.every((weight) => weight === 0)) {
      throw new MidrankError(
        "too-few-observations",
        `Every row of group ${quote(group)} has frequency 0. Leave the group out.`,
      );
    }
    const curve = curveOf({ time: times[g], status: statuses[g], weights, entry });
    return new GroupCurve(group, curve, rule, entry && enteringFrom(entry, weights));
  });
  return buildCurves(curves, { n, dropped, level, formula });
}
