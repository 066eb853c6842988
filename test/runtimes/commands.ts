import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** The standard output of a command. If it fails, the error holds that too. */
export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe", timeout: 600_000 });
  } catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout}`);
  }
}

export const tool = (name) => resolve("test/runtimes/tools/node_modules/.bin", name);

/** A folder outside the checkout with the programs of project/, and nothing installed. */
export function newProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "midrank-")));
  cpSync("test/runtimes/project", folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  return folder;
}

export const install = (folder, source) =>
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
