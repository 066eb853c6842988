import { readOptions, refuseTogether, refuseUnused } from "../../data/options";
import { MidrankError } from "../../error";
import type { Fit } from "../../results/types";
import type { Experiment } from "../experiment";
import { pivotExperiment } from "../pivots/scheme";
import { resample } from "../resample";
import { readSubject, type Subject } from "../subject";
import type { BootstrapScheme, ResampleRange } from "../types";
import { balancedExperiment, residualExperiment, wildExperiment } from "./errors";
import { type BootstrapSettings, bootstrapOptions } from "./options";
import { exchangeableExperiment, pairsExperiment, smoothExperiment } from "./weighting";

/** The options that only some schemes take. */
const SPECIFIC = ["distribution", "shape", "delete", "strata", "information", "pivot", "steps", "plan"] as const;

interface Scheme {
  readonly takes: readonly (typeof SPECIFIC)[number][];
  /** Whether a replicate is a fit, with a covariance of its own. */
  readonly studentizes: boolean;
  design(subject: Subject, settings: BootstrapSettings): Experiment;
}

const SCHEMES: Readonly<Record<BootstrapScheme, Scheme>> = {
  pairs: {
    takes: ["strata", "information", "steps", "plan"],
    studentizes: true,
    design: (subject, settings) => pairsExperiment(subject, settings, false),
  },
  "weighted-pairs": {
    takes: ["strata", "steps", "plan"],
    studentizes: true,
    design: (subject, settings) => pairsExperiment(subject, settings, true),
  },
  residual: { takes: ["strata", "steps", "plan"], studentizes: true, design: residualExperiment },
  wild: { takes: ["distribution", "steps", "plan"], studentizes: true, design: wildExperiment },
  balanced: { takes: ["steps"], studentizes: true, design: balancedExperiment },
  exchangeable: {
    takes: ["distribution", "shape", "delete", "information", "steps", "plan"],
    studentizes: true,
    design: exchangeableExperiment,
  },
  smooth: {
    takes: ["distribution", "information", "steps", "plan"],
    studentizes: false,
    design: (subject, settings) => smoothExperiment(subject, settings, false),
  },
  "smooth-model": {
    takes: ["distribution", "information", "steps", "plan"],
    studentizes: false,
    design: (subject, settings) => smoothExperiment(subject, settings, true),
  },
  "estimating-function": { takes: ["pivot", "plan"], studentizes: false, design: pivotExperiment },
};

function checkOptions({ takes, studentizes }: Scheme, settings: BootstrapSettings): void {
  for (const option of SPECIFIC.filter((name) => !takes.includes(name))) {
    const others = Object.entries(SCHEMES).flatMap(([name, scheme]) =>
      scheme.takes.includes(option) ? `"${name}"` : [],
    );
    refuseUnused("bootstrap", settings, [option], `with scheme ${others.join(", ")}`);
  }
  refuseTogether("bootstrap", settings, ["plan", "strata"]);
  if (settings.interval === "studentized" && !studentizes) {
    const message = `Replicates of scheme "${settings.scheme}" have no standard errors of their own. For a studentized interval use "pairs" or "exchangeable".`;
    throw new MidrankError("invalid-option", message);
  }
}

/** n / (n - k), of Wu (1986, eq. 6.19). */
function dfFactor({ unitCount, coefficients }: Subject): number {
  if (unitCount > coefficients.length) return unitCount / (unitCount - coefficients.length);
  const message = `Option "dfCorrection" needs more units than the ${coefficients.length} coefficients, but there are ${unitCount}.`;
  throw new MidrankError("invalid-option", message);
}

export function bootstrapFit(fit: Fit, options: unknown): Promise<ResampleRange> {
  const given = readOptions("bootstrap", options, bootstrapOptions);
  const subject = readSubject("bootstrap", fit, given.cluster);
  const settings = { ...given, scheme: given.scheme ?? (subject.handle.isRecursive ? "residual" : "pairs") };
  const scheme = SCHEMES[settings.scheme];
  checkOptions(scheme, settings);
  const experiment = scheme.design(subject, settings);
  const scaleFactor = (experiment.scaleFactor ?? 1) * (settings.dfCorrection ? dfFactor(subject) : 1);
  return resample(subject, { ...experiment, scaleFactor, spread: settings.center ?? experiment.spread }, settings);
}
