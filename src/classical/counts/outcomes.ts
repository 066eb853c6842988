/** An outcome up to this many times as likely as the observed one counts as no likelier, which allows for rounding. */
export const NO_LIKELIER = 1 + 1e-7;

/** The least whole number in [low, high] at which `holds` has turned true, or high + 1. */
export function firstWhere(low: number, high: number, holds: (outcome: number) => boolean): number {
  let [start, end] = [low, high + 1];
  while (start < end) {
    const middle = Math.floor((start + end) / 2);
    if (holds(middle)) end = middle;
    else start = middle + 1;
  }
  return start;
}
