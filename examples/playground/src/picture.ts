import type { Result } from "midrank";
import { type PlotKind, plot, toSvg } from "midrank/plot";
import { element, messageOf } from "./dom";

/** What the axis labels take of a figure's width. */
const MARGIN = 85;

/** A figure element that shows one plot, drawn to its width. */
export class Picture {
  #subject?: { readonly result: Result; readonly kind?: PlotKind };
  #turn = 0;

  constructor(private readonly figure: HTMLElement) {}

  /** Without a result, clears it. */
  show(result?: Result, kind?: PlotKind): Promise<void> {
    this.#subject = result && { result, kind };
    this.figure.hidden = !result;
    return this.redraw();
  }

  async redraw(): Promise<void> {
    const turn = ++this.#turn;
    // Lets the figures beside this one appear or go before it is measured.
    await Promise.resolve();
    const content = await this.#render().catch((error) => [element("p", { className: "hint" }, messageOf(error))]);
    if (turn === this.#turn) this.figure.replaceChildren(...content);
  }

  async #render(): Promise<Node[]> {
    if (!this.#subject) return [];
    const { result, kind } = this.#subject;
    const spec = plot(result, { kind, width: Math.min(680, Math.max(200, this.figure.clientWidth - MARGIN)) });
    const text = await toSvg(spec);
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    svg.setAttribute("role", "img");
    svg.setAttribute("aria-label", spec.description);
    const href = `data:image/svg+xml,${encodeURIComponent(text)}`;
    return [svg, element("a", { href, download: `${kind ?? result.kind}.svg` }, "Save as SVG")];
  }
}
