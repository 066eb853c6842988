export { writeControls } from "./controls";
export { sumCensoredLikelihood } from "./likelihood";
