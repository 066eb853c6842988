// --plot: the result's picture as a file.
import { type Settings, text } from "../data/options";
import { plotOptions } from "../plot/options";
import type { Result } from "../results/types";
import { usageError } from "./failure";
import { checkOutput, writeAtomically } from "./files";

export const drawingOptions = () => ({ plot: text("the name of a file"), plotKind: plotOptions().kind });

type DrawingSettings = Partial<Settings<typeof drawingOptions>> & { readonly output?: string };

const isSpec = (path: string): boolean => /\.json$/i.test(path);

/** Refuses, before a long run, a plot that could not be written. */
export async function checkDrawing({ plot: path, plotKind, output }: DrawingSettings, input: string): Promise<void> {
  if (path === undefined) {
    if (plotKind) throw usageError("--plot-kind needs a file to draw in. Add --plot out.svg.");
    return;
  }
  if (!/\.(svg|json)$/i.test(path)) {
    throw usageError(`--plot writes SVG or a Vega-Lite specification, so "${path}" must end in .svg or .json.`);
  }
  if (path === output) throw usageError("--plot and --output name the same file. Choose another name for one.");
  checkOutput(path, [input], "--plot");
  if (!isSpec(path)) await (await import("../plot/svg")).loadVega();
}

export async function draw(result: Result, { plot: path, plotKind }: DrawingSettings, level?: unknown): Promise<void> {
  if (path === undefined) return;
  const [{ plot }, { toSvg }] = [await import("../plot/plot"), await import("../plot/svg")];
  const spec = plot(result, { kind: plotKind, level: typeof level === "number" ? level : undefined });
  writeAtomically(path, `${isSpec(path) ? JSON.stringify(spec) : await toSvg(spec)}\n`);
}
