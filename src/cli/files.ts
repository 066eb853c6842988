import {
  accessSync,
  constants,
  createReadStream,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { MidrankError } from "../error";
import { usageError } from "./failure";
import type { Host } from "./host";

/** Below the longest string that the engine can hold. */
const MAX_BYTES = 500_000_000;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

function fileError(action: "read" | "write", path: string, cause: unknown): MidrankError {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  return new MidrankError("unavailable", `Cannot ${action} "${path}": ${REASONS[code] ?? message}.`, { cause });
}

/** The bytes of a file, or for "-" of standard input. */
export async function readInput(path: string, host: Host): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? host.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      if (size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES} bytes`);
      chunks.push(chunk);
    }
  } catch (cause) {
    throw fileError("read", path, cause);
  }
  return Buffer.concat(chunks);
}

/** Refuses, before a long run, a destination that cannot be written or that is one of the inputs. */
export function checkOutput(path: string, inputs: readonly string[], flag = "--output"): void {
  let isInput: boolean;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error(REASONS.EISDIR);
    accessSync(existing ? path : dirname(path), constants.W_OK);
    const others = existing?.isFile() ? inputs.map((input) => statSync(input, { throwIfNoEntry: false })) : [];
    isInput = others.some((other) => other?.ino === existing?.ino && other?.dev === existing?.dev);
  } catch (cause) {
    throw fileError("write", path, cause);
  }
  if (isInput) throw usageError(`${flag} would overwrite the input "${path}". Choose another name.`);
}

/** Writes a file whole or not at all: a job that is killed leaves no half of a part for `merge` to find. */
export function writeAtomically(path: string, text: string): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Renaming would replace a device or a pipe, such as /dev/stdout, instead of writing to it.
    if (existing && !existing.isFile()) {
      writeFileSync(path, text);
      return;
    }
    const target = existing ? realpathSync(path) : path;
    temporary = join(dirname(target), `.${basename(target)}.${crypto.randomUUID()}.tmp`);
    writeFileSync(temporary, text, { flush: true });
    renameSync(temporary, target);
  } catch (cause) {
    if (temporary) rmSync(temporary, { force: true });
    throw fileError("write", path, cause);
  }
}
