import { geeEstimator, resistantGeeEstimator } from "../clustered/gee/estimator";
import { leastSquaresEstimator } from "../linear/least-squares/estimator";
import type { Estimator } from "../replicates/estimator";
import type { Task } from "../replicates/task";

/** All that a worker can run. Whatever is missing here still works, but only on the calling thread. */
export const registry: readonly (Estimator | Task)[] = [
  // One a line, in alphabetical order.
  geeEstimator,
  leastSquaresEstimator,
  resistantGeeEstimator,
];
