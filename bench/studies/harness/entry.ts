import type { Outcome, Study } from "./study";

/** Studies, and the lines that they add to one of the tables. */
export interface Entry {
  readonly header: readonly string[];
  readonly studies: readonly Study[];
  lines(outcomesOf: (study: Study) => readonly Outcome[]): string[][];
}

export const bold = (text: string, isMiss: boolean): string => (isMiss ? `**${text}**` : text);

export const failures = (outcomes: readonly Outcome[]): string =>
  String(outcomes.filter((outcome) => "failure" in outcome).length);
