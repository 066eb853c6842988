// The codes of families and links: their positions in the tables of src/clustered/families.ts and src/results/links.ts.

export const GAUSSIAN = 0;
export const BINOMIAL = 1;
export const POISSON = 2;
export const GAMMA = 3;
export const INVERSE_GAUSSIAN = 4;

export const IDENTITY = 0;
export const LOGIT = 1;
export const PROBIT = 2;
export const CLOGLOG = 3;
export const LOG = 4;
export const SQRT = 5;
export const INVERSE = 6;
export const INVERSE_SQUARE = 7;
