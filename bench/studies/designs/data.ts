// The data of the calibration studies. The slope of x1 is 1, and those of x2 and x3 are 0.
import { times } from "../../../test/support/random";
import { column, type Draws } from "../../harness/draws";
import type { ErrorLaw } from "./errors";

export const TERMS = "x1 + x2 + x3";
export const MODEL = `y ~ ${TERMS}`;
export const NULL_TERMS = ["x2", "x3"];

export interface Source {
  readonly draws: Draws;
  readonly n: number;
  readonly law: ErrorLaw;
}

export type Covariates = Record<"x1" | "x2" | "x3", Float64Array>;
export type Regression = Covariates & { y: Float64Array };

export function covariates(draws: Draws, n: number): Covariates {
  return { x1: column(n, draws.normal), x2: column(n, draws.normal), x3: column(n, draws.normal) };
}

export const sampleOf = ({ draws, n, law }: Source, center = 0): Float64Array =>
  column(n, () => law.record(center + law.draw(draws)));

export function independentRows({ draws, n, law }: Source): Regression {
  const x = covariates(draws, n);
  return { ...x, y: x.x1.map((value) => law.record(value + law.draw(draws))) };
}

export const CLUSTER_SIZE = 4;

/** `n` clusters. x1 is constant in a cluster, x2 varies within and between, x3 only within. */
export function clusteredCovariates(draws: Draws, n: number): Covariates & { id: Float64Array } {
  const id = column(n * CLUSTER_SIZE, (i) => Math.floor(i / CLUSTER_SIZE));
  const [first, second] = times(2, () => column(n, draws.normal));
  return {
    id,
    x1: id.map((cluster) => first[cluster]),
    x2: id.map((cluster) => (second[cluster] + draws.normal()) * Math.SQRT1_2),
    x3: id.map(draws.normal),
  };
}

/** Half of the errors' variance is the cluster's. */
export function clusteredRows({ draws, n, law }: Source): Regression & { id: Float64Array } {
  const x = clusteredCovariates(draws, n);
  const effects = column(n, () => law.draw(draws));
  return { ...x, y: x.id.map((id, i) => law.record(x.x1[i] + (effects[id] + law.draw(draws)) * Math.SQRT1_2)) };
}

/** What is seen of times that are cut off at their limits. */
export function censor(events: Float64Array, limits: Float64Array): Record<"time" | "status", Float64Array> {
  return {
    time: events.map((event, i) => Math.min(event, limits[i])),
    status: events.map((event, i) => Number(event <= limits[i])),
  };
}
