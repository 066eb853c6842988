// What Node loads when the package is imported. The rest of index.ts is loaded by the first call that needs it.
export { MidrankError } from "./error";
export { rankRegression } from "./linear/rank-regression/rank-regression";
