// Finished samples, a file for each study, so that a run can be resumed or extended.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { Outcome, Study } from "./study";

const FOLDER = new URL("../.samples/", import.meta.url);

const fileOf = ({ name }: Study, extension = "json"): URL =>
  new URL(`${name.replace(/[^\w.]+/g, "-")}.${extension}`, FOLDER);

export function loadOutcomes(study: Study): Outcome[] {
  return existsSync(fileOf(study)) ? JSON.parse(readFileSync(fileOf(study), "utf8")) : [];
}

export function saveOutcomes(study: Study, outcomes: readonly Outcome[]): void {
  mkdirSync(FOLDER, { recursive: true });
  // An interrupted run must not leave half a file.
  writeFileSync(fileOf(study, "part"), JSON.stringify(outcomes));
  renameSync(fileOf(study, "part"), fileOf(study));
}
