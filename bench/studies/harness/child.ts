// A process that computes the ranges of samples that it is sent.
import { STUDIES } from "../tables";
import type { Range } from "./pool";
import { type Outcome, runSample } from "./study";

process.on("message", async ({ name, from, to }: Range) => {
  const study = STUDIES.find((candidate) => candidate.name === name);
  if (!study) throw new Error(`There is no study "${name}".`);
  const start = process.cpuUsage();
  const outcomes: Outcome[] = [];
  for (let index = from; index < to; index++) outcomes.push(await runSample(study, index));
  const { user, system } = process.cpuUsage(start);
  process.send?.({ outcomes, seconds: (user + system) / 1e6 });
});
