// Runs asc once for each message. Loading the compiler takes longer than compiling a module, so one process does many.
import asc from "assemblyscript/asc";

process.on("message", async (args) => {
  const { error } = await asc.main(args, { stderr: process.stderr });
  if (error) process.exit(1);
  process.send("compiled");
});
