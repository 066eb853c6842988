import { version } from "../../package.json";
import { quote, suggestion } from "../data/messages";
import { analyse } from "./analyse";
import { kebabCase } from "./command";
import { COMMANDS } from "./commands";
import { EXIT, exitCodeOf, inFlags, messageOf, usageError } from "./failure";
import { commandHelp, generalHelp, MERGE_HELP } from "./help";
import type { Host } from "./host";
import { merge } from "./merge";

/** Runs the command line on the words after `midrank`, and gives its exit status. It never throws. */
export async function runCli(words: readonly string[], host: Host): Promise<number> {
  if (words.length === 0) {
    host.stderr.write(`${generalHelp(COMMANDS)}\n`);
    return EXIT.usage;
  }
  try {
    const text = await dispatch(words, host);
    if (text !== undefined) host.stdout.write(`${text}\n`);
    return EXIT.success;
  } catch (error) {
    host.stderr.write(`midrank: ${inFlags(messageOf(error))}\n`);
    return exitCodeOf(error);
  }
}

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

/** Runs a command, or gives the text that was asked for instead. */
async function dispatch([name, ...words]: readonly string[], host: Host): Promise<string | undefined> {
  if (name === "--version" || name === "-v") return version;
  if (name === "help" || isHelp(name))
    return words.length > 0 ? dispatch([words[0], "--help"], host) : generalHelp(COMMANDS);
  const commands = new Map(Object.entries(COMMANDS).map(([key, command]) => [kebabCase(key), command]));
  const command = commands.get(name);
  if (!command && name !== "merge") {
    throw usageError(
      `There is no command ${quote(name)}.${suggestion(name, [...commands.keys(), "merge"])} See: midrank --help`,
    );
  }
  if (words.some(isHelp)) return command ? commandHelp(name, command) : MERGE_HELP;
  await (command ? analyse(name, command, words, host) : merge(words, host));
  return undefined;
}
