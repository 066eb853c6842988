import { geeEstimator, resistantGeeEstimator } from "../clustered/gee/estimator";
import { jointRankEstimator } from "../clustered/rank/joint/estimate";
import { rankGeeEstimator } from "../clustered/rank/marginal/estimate";
import { withinRankEstimator } from "../clustered/rank/within/estimate";
import { singleIndexEstimator } from "../clustered/single-index/estimator";
import { rankDoubleGlmEstimator } from "../highdim/selection/double-glm/estimator";
import { rankLassoEstimator } from "../highdim/selection/lasso/estimator";
import { bootstrapDropTask } from "../linear/hypotheses/bootstrap-task";
import { leastSquaresEstimator } from "../linear/least-squares/estimator";
import { rankRegressionEstimator } from "../linear/rank-regression/estimator";
import { weightedWilcoxonEstimator } from "../linear/weighted/estimator";
import { rankAutoregressionEstimator } from "../nonlinear/autoregression/estimator";
import { nonlinearLeastSquaresEstimator } from "../nonlinear/least-squares/estimator";
import { rankNonlinearEstimator } from "../nonlinear/rank/estimator";
import type { Estimator } from "../replicates/estimator";
import type { Task } from "../replicates/task";
import { deletionTask } from "../resampling/tasks/deletion";
import { errorsTask } from "../resampling/tasks/errors";
import { rightSidesTask } from "../resampling/tasks/right-sides";
import { deletedSamplesTask, samplesTask } from "../resampling/tasks/samples";
import { weightsTask } from "../resampling/tasks/weights";
import { gmEstimator } from "../robust/gm/estimator";
import { ltsEstimator } from "../robust/lts/estimator";
import { aftEstimator } from "../survival/aft/estimator";
import { coxEstimator } from "../survival/cox/estimator";
import { dependentCensoringEstimator } from "../survival/dependent-censoring/estimate";
import { semiCompetingEstimator } from "../survival/semi-competing/estimate";
import { perturbationTask } from "../survival/semi-competing/perturbation";
import { scoreProcessTask } from "../survival/semi-competing/score-process";

/** All that a worker can run. Whatever is missing here still works, but only on the calling thread. */
export const registry: readonly (Estimator | Task)[] = [
  // One a line, in alphabetical order.
  aftEstimator,
  coxEstimator,
  bootstrapDropTask,
  deletedSamplesTask,
  deletionTask,
  dependentCensoringEstimator,
  errorsTask,
  geeEstimator,
  gmEstimator,
  jointRankEstimator,
  leastSquaresEstimator,
  ltsEstimator,
  nonlinearLeastSquaresEstimator,
  rankAutoregressionEstimator,
  perturbationTask,
  resistantGeeEstimator,
  rankDoubleGlmEstimator,
  rankGeeEstimator,
  rankLassoEstimator,
  rankNonlinearEstimator,
  rankRegressionEstimator,
  rightSidesTask,
  samplesTask,
  scoreProcessTask,
  semiCompetingEstimator,
  singleIndexEstimator,
  weightsTask,
  weightedWilcoxonEstimator,
  withinRankEstimator,
];
