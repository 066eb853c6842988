export type { PlotSpec } from "./figure/vega-lite";
export type { PlotKind, PlotOptions } from "./options";
export { plot, plotKinds } from "./plot";
export { toSvg } from "./svg";
