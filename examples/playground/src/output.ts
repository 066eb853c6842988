// A result's table, summary and plots.
import type { Fit, Result } from "midrank";
import { plotKinds } from "midrank/plot";
import { byId, element, scrollable } from "./dom";
import { Picture } from "./picture";
import { bootstrapPicture, offerBootstrap } from "./resampling";
import { coefficientTable } from "./table";

const output = byId("output", HTMLElement);
const kindChoice = byId("kind", HTMLSelectElement);
const [first, second] = ["first-plot", "second-plot"].map((id) => new Picture(byId(id, HTMLElement)));

const isFit = (result: Result): result is Fit => "table" in result && "converged" in result;

function showPlots(result: Result): void {
  const [natural, ...others] = plotKinds(result);
  const before = kindChoice.value;
  kindChoice.replaceChildren(...others.map((kind) => new Option(kind, kind, false, kind === before)));
  kindChoice.disabled = others.length === 0;
  const showSecond = (): void =>
    void second.show(others.length > 0 ? result : undefined, others[kindChoice.selectedIndex]);
  kindChoice.onchange = showSecond;
  void first.show(natural && result, natural);
  showSecond();
}

export function showResult(name: string, result: Result, leastSquares?: Fit): void {
  const fit = isFit(result) ? result : undefined;
  const beside = leastSquares ? [{ name: "Least squares", rows: leastSquares.table() }] : [];
  output.hidden = false;
  byId("result-heading", HTMLElement).textContent = fit ? `${name}, on ${fit.n} rows` : name;
  byId("warnings", HTMLElement).replaceChildren(...(fit?.warnings ?? []).map((text) => element("li", {}, text)));
  byId("table", HTMLElement).replaceChildren(fit ? coefficientTable([{ name, rows: fit.table() }, ...beside]) : "");
  byId("summary", HTMLElement).replaceChildren(scrollable("Summary", element("pre", {}, result.summary())));
  byId("details", HTMLDetailsElement).open = !fit;
  showPlots(result);
  offerBootstrap(fit);
}

export function clearResult(): void {
  output.hidden = true;
  offerBootstrap();
}

// A phone also resizes when its address bar slides away, which changes no width.
let [width, pending] = [innerWidth, 0];
addEventListener("resize", () => {
  if (innerWidth === width) return;
  width = innerWidth;
  clearTimeout(pending);
  pending = window.setTimeout(() => Promise.all([first, second, bootstrapPicture].map((each) => each.redraw())), 200);
});
