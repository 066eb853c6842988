// What is computed from the samples of a study, and its Monte Carlo error.
import type { Usable } from "./study";

/** A function of the samples, which it reads a measure at a time. */
export type Statistic<Name extends string = string> = (values: (name: Name) => number[]) => number;

const average = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function spread(values: readonly number[]): number {
  const center = average(values);
  return values.reduce((sum, value) => sum + (value - center) ** 2, 0) / (values.length - 1);
}

export const mean =
  <Name extends string>(name: Name): Statistic<Name> =>
  (values) =>
    average(values(name));

/** Without the lowest and the highest twentieth. */
export const trimmedMean =
  <Name extends string>(name: Name): Statistic<Name> =>
  (values) => {
    const sorted = values(name).sort((a, b) => a - b);
    const cut = Math.floor(sorted.length / 20);
    return average(sorted.slice(cut, sorted.length - cut));
  };

export const variance =
  <Name extends string>(name: Name): Statistic<Name> =>
  (values) =>
    spread(values(name));

export const deviation =
  <Name extends string>(name: Name): Statistic<Name> =>
  (values) =>
    Math.sqrt(spread(values(name)));

/** The ratio of two means. Of squared errors, it is the efficiency of the second estimate against the first. */
export const ratio =
  <Name extends string>(numerator: Name, denominator: Name): Statistic<Name> =>
  (values) =>
    average(values(numerator)) / average(values(denominator));

const JACKKNIFE_GROUPS = 200;

/** The statistic with its standard error, from leaving out groups of samples in turn. */
export function evaluate(statistic: Statistic, samples: readonly Usable[]): { value: number; error: number } {
  const on = (part: readonly Usable[]): number => statistic((name) => part.map(({ measures }) => measures[name]));
  const groups = Math.min(JACKKNIFE_GROUPS, samples.length);
  const without = Array.from({ length: groups }, (_, group) => on(samples.filter((_, i) => i % groups !== group)));
  return { value: on(samples), error: (groups - 1) * Math.sqrt(spread(without) / groups) };
}
