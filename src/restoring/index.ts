export { type RestoredFit, restoreFit } from "./restore-fit";
