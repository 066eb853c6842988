import type { TopLevelSpec } from "vega-lite";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import type { PlotSpec } from "./figure/vega-lite";

/** Loads the optional peers, or says how to install them. */
export async function loadVega(): Promise<[typeof import("vega"), typeof import("vega-lite")]> {
  try {
    return [await import("vega"), await import("vega-lite")];
  } catch (cause) {
    const message = "SVG needs the packages vega and vega-lite. Install them: npm install vega vega-lite";
    throw new MidrankError("unavailable", message, { cause });
  }
}

/**
 * Draws a specification from `plot` as the text of an SVG file. It needs no DOM, and loads the optional
 * packages `vega` and `vega-lite` when first called.
 *
 * @example
 * ```ts
 * const fit = rankRegression("y ~ x", { x: [1, 2, 3, 4, 5, 6], y: [1.2, 1.9, 3.4, 3.8, 5.3, 19] });
 * const svg = await toSvg(plot(fit));
 * console.log(svg.startsWith("<svg"));
 * ```
 */
export async function toSvg(spec: PlotSpec): Promise<string> {
  if (!isRecord(spec) || typeof spec.$schema !== "string") {
    throw new MidrankError("invalid-argument", "toSvg needs a Vega-Lite specification, as in toSvg(plot(result)).");
  }
  const [vega, { compile }] = await loadVega();
  // Vega tags the rows that it is given.
  const copy: unknown = structuredClone(spec);
  const view = new vega.View(vega.parse(compile(copy as TopLevelSpec).spec), { renderer: "none" });
  try {
    // XML cannot hold most control characters, even escaped, and a name may.
    return (await view.toSVG()).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
  } finally {
    view.finalize();
  }
}
