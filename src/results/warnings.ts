// Warnings that several methods give in the same words.

/** `what` is the subject of the sentence: "The fit". */
export const convergenceWarnings = (converged: boolean, what: string): string[] =>
  converged ? [] : [`${what} did not converge. Raise "maxIterations" or "tolerance".`];

/** For a result computed from a fit. `what` is "this test" or "these diagnostics". */
export const unconvergedFitWarnings = (converged: boolean, what: string): string[] =>
  converged ? [] : [`The fit did not converge, so ${what} cannot be relied on.`];
