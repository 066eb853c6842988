// A published simulation, run again.
import { bold, type Entry, failures } from "./entry";
import { evaluate, type Statistic } from "./figures";
import { type Trial, usable } from "./study";

export interface Reproduction<Name extends string> {
  /** Authors, year and table. */
  readonly source: string;
  readonly design: string;
  readonly samples: number;
  /** How many samples the source drew, if it says. */
  readonly publishedSamples?: number;
  readonly trial: Trial<Name>;
  /** By label: how we compute the figure, and the published one with its printed digits. */
  readonly figures: Readonly<Record<string, readonly [Statistic<NoInfer<Name>>, string]>>;
}

const HEADER = ["source and design", "samples", "failed", "figure", "published", "ours", "error"];

/** With a hundred figures, two standard errors would flag five by chance. */
const TOLERATED_ERRORS = 3;

export function reproduction<Name extends string>(definition: Reproduction<Name>): Entry {
  const { source, design, samples, publishedSamples = Infinity, trial, figures } = definition;
  const study = { name: `${source}: ${design}`, samples, trial };
  return {
    header: HEADER,
    studies: [study],
    lines(outcomesOf) {
      const outcomes = outcomesOf(study);
      const kept = usable(outcomes);
      const heading = [study.name, String(outcomes.length), failures(outcomes)];
      return Object.entries(figures).map(([label, [statistic, published]], line) => {
        const { value, error } = evaluate(statistic, kept);
        const decimals = published.split(".")[1]?.length ?? 0;
        const bothErrors = error * Math.sqrt(1 + kept.length / publishedSamples);
        const differs = Math.abs(value - Number(published)) > TOLERATED_ERRORS * bothErrors + 0.5 * 10 ** -decimals;
        const digits = Math.max(decimals, error < 0.02 ? 3 : 2);
        return [
          ...heading.map((cell) => (line === 0 ? cell : "")),
          ...[label, published, bold(value.toFixed(digits), differs), error.toFixed(digits)],
        ];
      });
    },
  };
}
