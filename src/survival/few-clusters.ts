import { FEW_CLUSTERS } from "../clustered/cautions";

/** For a variance that is summed over clusters. `clusters` is absent if the rows have none. */
export function fewClustersWarnings(clusters: number | undefined): string[] {
  const warning = `With only ${clusters} clusters the standard errors tend to be too small. Use the intervals of jackknife.`;
  return clusters !== undefined && clusters < FEW_CLUSTERS ? [warning] : [];
}
