// The programs that make WebAssembly.
import { type ChildProcess, execFile, fork } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

export const FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "sign-ext"].map(
  (name) => `--enable-${name}`,
);

/** The tools are WebAssembly themselves, and finish sooner than optimising them or starting their threads would pay. */
const execArgv = ["--liftoff-only"];
const env = { ...process.env, BINARYEN_CORES: "1" };

export async function binaryen(tool: string, args: readonly string[]): Promise<void> {
  const command = [...execArgv, join("node_modules/binaryen/bin", tool), ...FEATURES, ...args];
  const { stderr } = await promisify(execFile)(process.execPath, command, { env });
  process.stderr.write(stderr);
}

/** asc, in a process that starts on first use and lasts until `close`. */
export class Compiler {
  private child?: ChildProcess;

  run(args: readonly string[]): Promise<void> {
    const child = this.child ?? fork("scripts/asc-process.mjs", { execArgv, env });
    this.child = child;
    return new Promise((resolve, reject) => {
      child.removeAllListeners("exit").once("exit", () => reject(new Error(`${args[0]} did not compile`)));
      child.once("message", () => resolve()).send(args);
    });
  }

  close(): void {
    this.child?.kill();
  }
}
