// The saved form of a fit is its public fields, `formatVersion`, and the object `saved` written here. Every later
// release must read it: add fields that a reader may ignore, and raise the version only for those it may not.
import { MidrankError } from "../../error";
import type { Blueprint } from "../blueprint";
import { isFactored } from "../covariance";
import type { Text } from "../printing/summary";

export const FORMAT_VERSION = 1;

/** A figure of the summary may be a diagnostic that these data do not have, which is no reason to lose the fit. */
function available(details: () => Text): Text {
  try {
    return details().filter((paragraph) => paragraph.length > 0);
  } catch (error) {
    if (error instanceof MidrankError) return [];
    throw error;
  }
}

export function savedFields({ covariance, ownPredictor, ...blueprint }: Blueprint, details: () => Text): object {
  return {
    formatVersion: FORMAT_VERSION,
    saved: {
      ...blueprint,
      ownPredictor: ownPredictor?.(),
      factors: isFactored(covariance) ? covariance : undefined,
      details: available(details),
    },
  };
}
