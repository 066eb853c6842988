// How often 95% intervals cover, and how often 5% tests reject a true hypothesis.
import type { Draws } from "../../harness/draws";
import { ERROR_LAWS, type ErrorLaw } from "../designs/errors";
import { bold, type Entry, failures } from "./entry";
import { type Outcome, type Study, usable, type Watch } from "./study";

/** Whether the interval covered, and whether the test rejected. A method may have only one of them. */
export type Verdict = { readonly covered?: boolean; readonly rejected?: boolean };

export interface Setting {
  readonly draws: Draws;
  readonly watch: Watch;
  readonly n: number;
}

export interface Calibration<S extends Setting> {
  readonly method: string;
  /** The values of `n`: rows, or clusters. */
  readonly sizes: readonly number[];
  /** Default 2000. */
  readonly samples?: number;
  readonly trial: (setting: S) => Verdict | Promise<Verdict>;
}

const NOMINAL = { covered: 0.95, rejected: 0.05 };
const TOLERANCE = 0.015;
const SAMPLES = 2000;

const percent = (share: number, digits: number): string => (100 * share).toFixed(digits);

/** In bold if more than two standard errors outside the aim. */
function rate(outcomes: readonly Outcome[], name: keyof Verdict): string {
  const values = usable(outcomes).flatMap(({ measures }) => measures[name] ?? []);
  if (values.length === 0) return "-";
  const [nominal, share] = [NOMINAL[name], values.filter(Boolean).length / values.length];
  const limit = nominal + Math.sign(share - nominal) * TOLERANCE;
  const error = Math.sqrt((limit * (1 - limit)) / values.length);
  return bold(percent(share, 1), Math.abs(share - nominal) > TOLERANCE + 2 * error);
}

const warnedShare = (outcomes: readonly Outcome[]): string =>
  percent(usable(outcomes).filter(({ warned }) => warned).length / Math.max(1, usable(outcomes).length), 0);

/** One count if all agree, else one for each law. */
const perLaw = (cells: readonly string[]): string => (new Set(cells).size === 1 ? cells[0] : cells.join(", "));

/** A line for each size, with a column for each law of the errors. */
export function underEachLaw(definition: Calibration<Setting & { readonly law: ErrorLaw }>): Entry {
  const { method, sizes, samples = SAMPLES, trial } = definition;
  const grid = sizes.map((n) =>
    Object.entries(ERROR_LAWS).map(
      ([label, law]): Study => ({
        name: `${method}, n = ${n}, ${label}`,
        samples,
        trial: (draws, watch) => trial({ draws, watch, n, law }),
      }),
    ),
  );
  return {
    header: ["method", "n", ...Object.keys(ERROR_LAWS), "samples", "failed", "warned %"],
    studies: grid.flat(),
    lines: (outcomesOf) =>
      grid.map((studies, line) => {
        const cells = studies.map(outcomesOf);
        return [
          ...[line === 0 ? method : "", String(sizes[line])],
          ...cells.map((outcomes) => `${rate(outcomes, "covered")} / ${rate(outcomes, "rejected")}`),
          perLaw(cells.map(({ length }) => String(length))),
          ...[perLaw(cells.map(failures)), warnedShare(cells.flat())],
        ];
      }),
  };
}

/** A line for each size. Methods that name the same design are tried on the same samples. */
export function onDesign(design: string, definition: Calibration<Setting>): Entry {
  const { method, sizes, samples = SAMPLES, trial } = definition;
  const studies = sizes.map(
    (n): Study => ({
      name: `${method}, n = ${n}, ${design}`,
      seedKey: `${design} ${n}`,
      samples,
      trial: (draws, watch) => trial({ draws, watch, n }),
    }),
  );
  return {
    header: ["design", "method", "n", "coverage", "size", "samples", "failed", "warned %"],
    studies,
    lines: (outcomesOf) =>
      studies
        .map(outcomesOf)
        .map((outcomes, line) => [
          ...(line === 0 ? [design, method] : ["", ""]),
          ...[String(sizes[line]), rate(outcomes, "covered"), rate(outcomes, "rejected")],
          ...[String(outcomes.length), failures(outcomes), warnedShare(outcomes)],
        ]),
  };
}
