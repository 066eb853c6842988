// Packs dist/ as it is, installs the tarball outside the checkout, and runs the reference there in Node.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { install, newProject, run } from "./commands";

export default function setup(project) {
  if (!existsSync("dist/index.d.ts")) throw new Error("These tests check the built package: run npm run build first.");
  const folder = newProject();
  run(".", "npm", "pack", "--ignore-scripts", "--pack-destination", folder);
  const tarball = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(".tgz")),
  );
  install(folder, tarball);
  project.provide("installed", { folder, tarball, reference: JSON.parse(run(folder, "node", "main.js")) });
  return () => rmSync(folder, { recursive: true });
}
