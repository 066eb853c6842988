import { compile } from "vega-lite";
import { expect, test } from "vitest";
import { flagsOf } from "../../src/cli/analyse";
import { COMMANDS } from "../../src/cli/commands";
import { readArguments } from "../../src/cli/flags";
import { plot, plotKinds, toSvg } from "../../src/plot/index";
import { ROWS } from "../cli/session";
import { RESULTS } from "./results";

const examples = Object.entries(COMMANDS).map(([name, { run, options, example }]) => [
  name,
  () => run(example[0], ROWS, readArguments(example, flagsOf(options()), name).options.method),
]);

const drawn = new Set();

test.each([...examples, ...Object.entries(RESULTS)])(
  "every picture of %s has marks at finite places",
  async (_, make) => {
    const result = await make();
    const kinds = plotKinds(result);
    expect(plot(result)).toEqual(plot(result, { kind: kinds[0] }));
    for (const kind of kinds) {
      const spec = plot(result, { kind });
      expect(spec.description).not.toMatch(/undefined|NaN/);
      for (const { layer } of spec.concat) {
        expect(layer.length).toBeGreaterThan(0);
        expect(layer.flatMap(({ data }) => data.values.flatMap(Object.values))).not.toContain(null);
      }
      // Drawing is slow, so each combination of marks is drawn once.
      const marks = new Set(spec.concat.flatMap(({ layer }) => layer.map(({ mark }) => mark.type)));
      const key = [kind, ...[...marks].sort()].join();
      if (drawn.has(key)) continue;
      drawn.add(key);
      const warnings = [];
      const logger = { level: () => logger, warn: (message) => warnings.push(message), info() {}, debug() {} };
      compile(spec, { logger });
      expect(warnings).toEqual([]);
      expect(await toSvg(spec)).not.toMatch(/NaN|undefined/);
    }
  },
);
