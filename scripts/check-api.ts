// Fails when the public API differs from its committed snapshot. --update writes the snapshot instead.
import { readFileSync, writeFileSync } from "node:fs";
import { readApi } from "./api/read";

const SNAPSHOT = "api.txt";
const HEADER = "// The public API of midrank. `npm run api` checks it, and `npm run api -- --update` rewrites it.";

const blocks = readApi().map(({ entry, signature }) => `// ${entry ?? "not exported"}\n${signature}`);

if (process.argv.includes("--update")) {
  writeFileSync(SNAPSHOT, `${[HEADER, ...blocks].join("\n\n")}\n`);
} else {
  const saved = readFileSync(SNAPSHOT, "utf8").replaceAll("\r", "").trimEnd().split("\n\n").slice(1);
  const only = (these: string[], others: string[], sign: string): string[] =>
    these.filter((block) => !others.includes(block)).map((block) => block.replace(/^/gm, `${sign} `));
  const changes = [...only(saved, blocks, "-"), ...only(blocks, saved, "+")];
  if (changes.length > 0) {
    console.error(
      `${changes.join("\n")}\n\nThe API differs from ${SNAPSHOT}. If it should, run npm run api -- --update.`,
    );
    process.exitCode = 1;
  }
}
