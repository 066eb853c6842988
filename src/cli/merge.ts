// midrank merge <parts>: the parts of a bootstrap, run anywhere with --range, become one result.
import { mergeNamed } from "../resampling/merge";
import { inFlags, usageError } from "./failure";
import { checkOutput, readInput } from "./files";
import { deriveFlags, readArguments } from "./flags";
import type { Host } from "./host";
import { asJson, deliver, type OutputSettings, outputOptions } from "./output";

export async function merge(words: readonly string[], host: Host): Promise<void> {
  const { positionals: paths, options } = readArguments(words, deriveFlags({ program: outputOptions() }), "merge");
  const settings: OutputSettings = options.program;
  if (paths.length === 0) throw usageError("merge needs the files that --range wrote: midrank merge parts/*.json");
  if (settings.output !== undefined) checkOutput(settings.output, paths);
  const parts: string[] = [];
  for (const path of paths) parts.push((await readInput(path, host)).toString());
  const merged = mergeNamed(
    parts,
    paths.map((path) => `"${path}"`),
  );
  // Missing parts are a warning, which nobody would see inside a file or in JSON.
  if (settings.json || settings.output !== undefined) {
    for (const warning of merged.warnings) host.stderr.write(`midrank: warning: ${inFlags(warning)}\n`);
  }
  deliver(settings.json ? asJson(merged) : merged.summary(), settings, host);
}
