import type { Slot } from "../../results/internals";
import type { Fit } from "../../results/types";
import type { AlignedRankTest, DropTest, RankHypothesis } from "./types";

/** The rank tests of a fit that is not a linear one. Each runs, or refuses with the reason. */
export interface OwnRankTests {
  drop(fit: Fit, hypothesis?: RankHypothesis): DropTest;
  aligned(fit: Fit, hypothesis?: RankHypothesis): AlignedRankTest;
}

export const OWN_RANK_TESTS: Slot<OwnRankTests> = { name: "own rank tests" };
