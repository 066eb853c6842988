import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Benchmark, type Data, dataOf, type Script, type Size } from "./benchmark";
import { MARKER, MISSING_PACKAGE, type Outcome, SCHEDULE } from "./protocol";

const PEER_MEMORY_KIB = 8_000_000;
const COMMAND_NOT_FOUND = 127;

export interface Language {
  readonly command: string;
  readonly runner: string;
  advice(packages: readonly string[]): string;
}

export const R: Language = {
  command: "Rscript",
  runner: "runner.R",
  advice: (packages) =>
    `Install R (r-project.org), then: Rscript -e 'install.packages(c("${["jsonlite", ...packages].join('", "')}"))'`,
};

export const PYTHON: Language = {
  // The system's interpreter is the one that sees a distribution's python3-scipy.
  command: process.env.PYTHON ?? (existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3"),
  runner: "runner.py",
  advice: (packages) =>
    `Install ${[...new Set(["numpy", ...packages.map((name) => name.split(".")[0])])].join(" and ")} for Python 3 ` +
    "(the variable PYTHON chooses the interpreter).",
};

const besideThis = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

function run(command: string, parameters: readonly string[], timeout = 300, advice?: string): Outcome {
  const { stdout, stderr, status, error } = spawnSync(command, parameters, {
    encoding: "utf8",
    timeout: 1000 * timeout,
    killSignal: "SIGKILL",
    maxBuffer: 2 ** 28,
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
  });
  const code = error && "code" in error ? error.code : undefined;
  if (code === "ETIMEDOUT") return { failure: `stopped after ${timeout} s` };
  if (advice && (code === "ENOENT" || status === MISSING_PACKAGE || status === COMMAND_NOT_FOUND)) {
    return { failure: "not installed", advice };
  }
  const line = stdout?.split("\n").find((text) => text.startsWith(MARKER));
  if (line) return JSON.parse(line.slice(MARKER.length));
  console.error(error ?? stderr);
  return { failure: "failed" };
}

/** Measures a call of ours. `address` is the suite, then the indices of the benchmark, the size and perhaps a peer. */
export function measureOurs(definition: Benchmark, address: readonly (string | number)[]): Outcome {
  const parameters = ["--expose-gc", "--import", "tsx", besideThis("runner.ts"), ...address.map(String)];
  return run(process.execPath, parameters, definition.timeout);
}

/** Writes an entry as doubles: a matrix row by row, strings as indices into their levels. */
function writeEntry(file: string, values: Data[string]): object {
  const write = (numbers: ArrayLike<number>): void => writeFileSync(file, new Float64Array(numbers));
  const first = values[0];
  if (typeof first === "string") {
    const strings = values as readonly string[];
    const codes = new Map([...new Set(strings)].map((level, code) => [level, code]));
    write(strings.map((level) => codes.get(level) ?? 0));
    return { file, levels: [...codes.keys()] };
  }
  if (Array.isArray(first)) {
    write((values as readonly number[][]).flat());
    return { file, columns: first.length };
  }
  write(values as ArrayLike<number>);
  return { file };
}

/** Measures a script in another language on the benchmark's data, under a cap on its memory. */
export function measureScript(definition: Benchmark, size: Size, language: Language, script: Script): Outcome {
  const folder = mkdtempSync(join(tmpdir(), "midrank-bench-"));
  try {
    const entries = Object.entries(dataOf(definition, size)).map(([name, values], index) => [
      name,
      writeEntry(join(folder, `${index}.f64`), values),
    ]);
    const job = {
      script,
      size,
      entries: Object.fromEntries(entries),
      clock: definition.clock ?? "cpu",
      schedule: SCHEDULE,
      marker: MARKER,
      missingPackage: MISSING_PACKAGE,
    };
    const jobFile = join(folder, "job.json");
    writeFileSync(jobFile, JSON.stringify(job));
    const capped = `ulimit -v ${PEER_MEMORY_KIB} 2>/dev/null; exec "$@"`;
    const parameters = ["-c", capped, "sh", language.command, besideThis(language.runner), jobFile];
    return run("sh", parameters, definition.timeout, language.advice(script.packages ?? []));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
