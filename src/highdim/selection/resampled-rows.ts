import { sequence } from "../../numeric/gather";
import type { RefitRequest } from "../../replicates/estimator";
import { repeatedRows } from "../../replicates/repeated-rows";

/** The rows of a replicate. Counts are written out, so that medians see them; other weights multiply the shares. */
export function resampledRows(request: RefitRequest): { rows: Int32Array; weights?: Float64Array } {
  if (request.areCounts) return repeatedRows(request);
  const weights = request.weights.read();
  return { rows: sequence(weights.length).filter((row) => weights[row] > 0), weights };
}
