import { clusteredKernels } from "../../wasm/generated/clustered";
import { clusterCount, largestCluster } from "../layout";
import { byColumn, LEAST_EIGENVALUE, type Structure } from "./correlation";
import { meanOverPairs } from "./moments";

/** One correlation for all pairs. Its eigenvalues are 1 - alpha and 1 + (size - 1) alpha. */
export const exchangeable: Structure = {
  isOrdered: false,
  parameterCount: () => 1,
  entry: ([alpha]) => alpha,
  setUp(arena, _, layout) {
    const kernels = clusteredKernels();
    const [n, clusters] = [layout.occasions.length, clusterCount(layout)];
    const offsets = arena.i32From(layout.offsets);
    const greatest = 1 - LEAST_EIGENVALUE;
    const least = -greatest / Math.max(1, largestCluster(layout) - 1);
    let alpha = 0;
    return {
      set([wanted]) {
        alpha = Math.max(least, Math.min(wanted, greatest));
        return [alpha];
      },
      solve: byColumn(n, (x) => kernels.solveExchangeable(x, offsets, clusters, alpha)),
      whiten: byColumn(n, (x) => kernels.whitenExchangeable(x, offsets, clusters, alpha)),
      correlate: byColumn(n, (x) => kernels.correlateExchangeable(x, offsets, clusters, alpha)),
      precisions: (target) => kernels.precisionExchangeable(target, offsets, clusters, alpha),
      estimate: (moments) =>
        meanOverPairs(
          moments,
          (x) => [kernels.sumAllPairs(x, moments.frequencies, offsets, clusters)],
          () => "within clusters",
        ),
    };
  },
};
