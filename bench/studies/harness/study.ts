import { MidrankError } from "midrank";
import { type Draws, seededDraws } from "../../harness/draws";

/** What one sample showed. A boolean counts as 0 or 1. */
export type Measures<Name extends string = string> = Readonly<Record<Name, number | boolean>>;

/** Hands a result back, having noted whether it converged and whether it warned. */
export type Watch = <T extends { readonly converged?: boolean; readonly warnings: readonly string[] }>(result: T) => T;

/** Draws one sample, analyses it and measures the answer. */
export type Trial<Name extends string = string> = (
  draws: Draws,
  watch: Watch,
) => Measures<Name> | Promise<Measures<Name>>;

export interface Study {
  /** Unique. It names the stored samples and seeds them. */
  readonly name: string;
  /** Studies with the same key see the same draws. Default: the name. */
  readonly seedKey?: string;
  readonly samples: number;
  readonly trial: Trial;
}

export interface Usable {
  readonly measures: Readonly<Record<string, number>>;
  readonly warned: boolean;
}

/** A sample that the library refused, or on which a fit did not converge, has no measures. */
export type Outcome = Usable | { readonly failure: string };

/** FNV-1a. */
function hash(text: string): number {
  let state = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), 0x01000193);
  return state;
}

/** Each sample has a seed of its own, so it is the same in whichever process it is drawn. */
export async function runSample({ name, seedKey = name, trial }: Study, index: number): Promise<Outcome> {
  let [converged, warned] = [true, false];
  const watch: Watch = (result) => {
    converged &&= result.converged !== false;
    warned ||= result.warnings.length > 0;
    return result;
  };
  try {
    const measured = Object.entries(await trial(seededDraws(hash(`${seedKey} ${index}`)), watch));
    if (!converged) return { failure: "not converged" };
    const measures = Object.fromEntries(measured.map(([key, value]) => [key, Number(value)]));
    if (!Object.values(measures).every(Number.isFinite)) throw new Error(`Not finite: ${JSON.stringify(measures)}`);
    return { measures, warned };
  } catch (error) {
    if (error instanceof MidrankError) return { failure: error.message };
    throw new Error(`Sample ${index} of "${name}" broke.`, { cause: error });
  }
}

export const usable = (outcomes: readonly Outcome[]): Usable[] => outcomes.filter((outcome) => "measures" in outcome);
