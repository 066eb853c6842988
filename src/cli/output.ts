// A result as text or JSON, and its way to standard output or a file.
import { boolean, type Settings, text } from "../data/options";
import { renderTable } from "../results/printing/summary";
import { toPlain } from "../results/saving/plain";
import type { Result, TableOptions } from "../results/types";
import { writeAtomically } from "./files";
import type { Host } from "./host";

export const outputOptions = () => ({ json: boolean(), output: text("the name of a file") });

export type OutputSettings = Partial<Settings<typeof outputOptions>>;

export interface Tabular extends Result {
  table(options?: TableOptions): readonly object[];
}

export function hasTable(result: Result): result is Tabular {
  return "table" in result && typeof result.table === "function";
}

/** The result's own JSON, with the rows of its table, which a program that is not JavaScript could not ask for. */
export function asJson(result: Result, options?: TableOptions): string {
  const table = hasTable(result) ? toPlain(result.table(options)) : undefined;
  return JSON.stringify({ ...(toPlain(result) as object), table });
}

/** The confidence limits that a summary leaves out. */
export function asIntervals(fit: Tabular, options: TableOptions): string {
  const title = `${Number((100 * (options.level ?? 0.95)).toPrecision(12))}% confidence intervals`;
  const columns = { term: "", estimate: options.exponentiate ? "Ratio" : "Estimate", lower: "Lower", upper: "Upper" };
  return renderTable({ title, rows: fit.table(options), columns }).join("\n");
}

export function deliver(content: string, { output }: OutputSettings, host: Host): void {
  if (output === undefined || output === "-") host.stdout.write(`${content}\n`);
  else writeAtomically(output, `${content}\n`);
}
