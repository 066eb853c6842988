// What the command line says, and how it exits, when something goes wrong.
import { type ErrorCode, MidrankError } from "../error";
import { kebabCase } from "./command";

export const EXIT = { success: 0, failure: 1, usage: 2, internal: 70 } as const;

/** Faults of the command as typed, whatever the file holds. */
const USAGE_CODES: readonly ErrorCode[] = ["invalid-option", "invalid-argument", "invalid-formula"];

export function usageError(message: string): MidrankError {
  return new MidrankError("invalid-argument", message);
}

export function exitCodeOf(error: unknown): number {
  if (!(error instanceof MidrankError) || error.code === "internal") return EXIT.internal;
  return USAGE_CODES.includes(error.code) ? EXIT.usage : EXIT.failure;
}

export function messageOf(error: unknown): string {
  if (error instanceof MidrankError) return error.message;
  return `Unexpected failure: ${error instanceof Error ? error.message : String(error)}. Please report this.`;
}

/** A message of the library, with its options named as flags, and without characters that would steer a terminal. */
export function inFlags(message: string): string {
  return message
    .replace(/\b[Oo]ptions? ("[a-z]\w*"(?:, "\w+")*)/g, (_, names: string) =>
      names.replace(/"(\w+)"/g, (_, name) => `--${kebabCase(name)}`),
    )
    .replace(
      /\b(with|[Uu]se|[Ss]et|[Tt]ry) ([a-z]\w*): "([\w-]+)"/g,
      (_, verb, name, value) => `${verb} --${kebabCase(name)} ${value}`,
    )
    .replace(/\p{Cc}/gu, " ");
}

/** The library counts rows from 0 below the header; a file's user counts lines. */
export function inLines(error: unknown, lines: Int32Array): unknown {
  if (!(error instanceof MidrankError) || error.code === "invalid-csv") return error;
  const message = error.message
    .replace(/\b(in )?\brow (\d+)\b/g, (whole, within, row) =>
      row < lines.length ? `${within ? "on " : ""}line ${lines[row]}` : whole,
    )
    .replace("set it to null", "empty the field");
  return new MidrankError(error.code, message, { cause: error });
}
