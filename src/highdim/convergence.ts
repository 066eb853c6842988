export const convergenceWarnings = (converged: boolean, what: string): string[] =>
  converged ? [] : [`${what} did not converge. Raise "maxIterations" or "tolerance".`];
