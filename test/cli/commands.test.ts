import { expect, test } from "vitest";
import { kebabCase } from "../../src/cli/command";
import { COMMANDS } from "../../src/cli/commands";
import * as library from "../../src/index";
import { midrank, ROWS } from "./session";

test.each(Object.keys(COMMANDS))("the example in the help of %s runs, as text and as JSON", async (name) => {
  const { run, example } = COMMANDS[name];
  expect(run).toBe(Reflect.get(library, name));
  expect((await midrank([kebabCase(name), "--help"])).out).toContain(example[0]);
  const text = await midrank([kebabCase(name), ...example, "-"]);
  expect(text).toMatchObject({ status: 0, err: "", out: expect.not.stringMatching(/NaN|undefined|\[object/) });
  expect(JSON.parse((await midrank([kebabCase(name), ...example, "-", "--json"])).out).kind).toBe(name);
});

test("every function that reads a formula has a command", async () => {
  const readsFormula = async (candidate) => {
    try {
      await candidate("y ~ absent", ROWS);
      return false;
    } catch (error) {
      return /no column "absent"|Option "\w+" of \w+ is required/.test(error.message);
    }
  };
  const lacking = [];
  for (const [name, value] of Object.entries(library)) {
    if (name !== "init" && !(name in COMMANDS) && (await readsFormula(value))) lacking.push(name);
  }
  expect(lacking).toEqual([]);
});
