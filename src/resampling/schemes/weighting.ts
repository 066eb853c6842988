// The bootstraps that give each unit a random weight.
import { refuseUnused } from "../../data/options";
import { MidrankError } from "../../error";
import { sequence } from "../../numeric/gather";
import { anyNumbers, countsRule } from "../../replicates/plan";
import { chooseSolver, type Experiment, fitInput, taskSource } from "../experiment";
import { readStrata, requireBasis, requireSmooth, type Subject } from "../subject";
import type { Solver } from "../tasks/input";
import { weightsTask } from "../tasks/weights";
import type { ExchangeableDistribution } from "../types";
import { type BootstrapSettings, drawOrPlan, EXCHANGEABLE, readDistribution, SMOOTH } from "./options";

const TRY_POSITIVE_WEIGHTS =
  'Positive weights never empty a cell: try scheme: "exchangeable", distribution: "bayesian".';

/** Units drawn with replacement; with `isWeighted`, each resample counts by its determinant (Wu 1986, eq. 6.12). */
export function pairsExperiment(subject: Subject, settings: BootstrapSettings, isWeighted: boolean): Experiment {
  const size = subject.unitCount;
  if (isWeighted) {
    requireBasis(subject, 'The "weighted-pairs" bootstrap', 'Use scheme: "pairs".');
  }
  const strata = readStrata(subject, settings.strata);
  const { draw, total } = drawOrPlan(settings, { law: "multinomial", size, strata }, countsRule(size));
  const input = fitInput(subject, chooseSolver(subject, settings), isWeighted);
  const title = `${isWeighted ? "Weighted pairs" : "Pairs"} bootstrap${subject.isClustered ? " of whole clusters" : ""}`;
  return {
    ...taskSource(weightsTask, { ...input, draw }),
    title,
    total,
    isWeighted,
    advice: TRY_POSITIVE_WEIGHTS,
  };
}

/** A family's parameter, and the limiting variance c^2 of one weight (Cheng, Yu and Huang 2013, condition W5). */
function familyOf(
  law: ExchangeableDistribution,
  settings: BootstrapSettings,
  units: number,
): { parameter?: number; variance: number } {
  if (law !== "delete") refuseUnused("bootstrap", settings, ["delete"], 'with distribution: "delete"');
  if (law !== "gamma" && law !== "urn")
    refuseUnused("bootstrap", settings, ["shape"], 'with distribution: "gamma" or "urn"');
  const { shape = law === "gamma" ? 4 : 1, delete: deleted = Math.floor(units / 2) } = settings;
  if (deleted >= units) {
    throw new MidrankError(
      "invalid-option",
      `Option "delete" of bootstrap must be below the number of units, ${units}.`,
    );
  }
  return {
    bayesian: { variance: 1 },
    multinomial: { variance: 1 },
    double: { variance: 2 },
    gamma: { parameter: shape, variance: 1 / shape },
    urn: { parameter: shape, variance: 1 + 1 / shape },
    delete: { parameter: deleted, variance: deleted / (units - deleted) },
  }[law];
}

export function exchangeableExperiment(subject: Subject, settings: BootstrapSettings): Experiment {
  const size = subject.unitCount;
  const law = readDistribution(settings, EXCHANGEABLE);
  const { parameter, variance } = familyOf(law, settings, size);
  const rule = {
    meaning: "a non-negative weight for each unit",
    accepts: (w: number) => Number.isFinite(w) && w >= 0 && w <= size,
  };
  const { draw, total } = drawOrPlan(settings, { law, size, parameter }, rule);
  return {
    ...taskSource(weightsTask, { ...fitInput(subject, chooseSolver(subject, settings)), draw }),
    ...{ title: `Exchangeably weighted bootstrap, ${law} weights`, total, scaleFactor: 1 / variance },
    advice: law === "bayesian" || law === "gamma" ? "" : TRY_POSITIVE_WEIGHTS,
  };
}

/** Li's robust version weights the units; the model-based one weights the whitened rows, and holds the design. */
export function smoothExperiment(subject: Subject, settings: BootstrapSettings, byRow: boolean): Experiment {
  requireSmooth(subject, `The "${settings.scheme}" bootstrap`, 'Use scheme: "exchangeable" or "pairs".');
  const law = readDistribution(settings, SMOOTH);
  const { rows } = subject.handle;
  const size = byRow ? rows : subject.unitCount;
  const { draw, total } = drawOrPlan(
    settings,
    { law, size },
    anyNumbers(`a weight for each ${byRow ? "row" : "unit"}`),
  );
  const solver: Solver = {
    ...{ steps: settings.steps ?? 1, keepsDesign: byRow, refitSteps: 0, nuisance: "fixed", covariance: "none" },
    information: settings.information === "fixed" ? "fixed" : "first",
  };
  const input = { ...fitInput(subject, solver), ...(byRow && { units: sequence(rows), unitCount: rows }), draw };
  return {
    ...taskSource(weightsTask, input),
    ...{ title: `${byRow ? "Model-based smooth" : "Smooth"} bootstrap, ${law} weights`, total, mayBeUnstable: true },
    advice: solver.information === "fixed" ? "" : 'With information: "fixed" no matrix is singular.',
  };
}
