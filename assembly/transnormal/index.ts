export { applySineFormula, kendallMatrix, spearmanMatrix } from "./correlations";
export { eigenvalueBytes, raiseEigenvalues } from "./eigenvalues";
export { graphicalLassoBytes, sweepGraphicalLasso } from "./graphical-lasso";
