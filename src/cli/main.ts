#!/usr/bin/env node
import { EXIT } from "./failure";
import { runCli } from "./run";

// A reader that has seen enough, such as head, closes the pipe. That is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.stderr.write(`midrank: Cannot write the result: ${error.message}.\n`);
  process.exit(error.code === "EPIPE" ? EXIT.success : EXIT.failure);
});

runCli(process.argv.slice(2), process).then((status) => {
  process.exitCode = status;
});
