import { runCli } from "../../src/cli/run";
import { toCsv, trial } from "../support/trial";

export const ROWS = trial();

/** Runs the command line in this process, with `input` on standard input. */
export async function midrank(words, input = toCsv(ROWS), isTTY = false) {
  const seen = { out: "", err: "" };
  const writer = (name) => ({
    isTTY,
    write: (text) => {
      seen[name] += text;
    },
  });
  const status = await runCli(words, { stdin: [Buffer.from(input)], stdout: writer("out"), stderr: writer("err") });
  return { status, ...seen };
}
