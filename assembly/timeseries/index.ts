export { arrangeGrid, assignmentBytes, assignToGrid } from "./assignment";
export { continueSeries, convolveSeries, recurseSeries, writeLaggedSeries } from "./filters";
export { transformLaggedProducts, writeLaggedProducts } from "./lagged-products";
