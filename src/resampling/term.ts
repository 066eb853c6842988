import { listNames, quote } from "../data/messages";
import { MidrankError } from "../error";
import { positionsOf } from "../results/hypothesis";
import type { Estimates } from "../results/types";

/** The position of the one coefficient that `term` names. */
export function positionOf(caller: string, fit: Estimates, term: string): number {
  const positions = positionsOf(fit, [term]);
  if (positions.length === 1) return positions[0];
  const names = listNames(positions.map((j) => fit.terms[j]));
  throw new MidrankError(
    "invalid-argument",
    `${caller} needs one coefficient, but ${quote(term)} has ${names}. Name one of them.`,
  );
}
