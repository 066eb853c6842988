import type { Arena } from "../../wasm/arena";
import { withArena } from "../../wasm/arena";
import { clusteredKernels } from "../../wasm/generated/clustered";
import type { Layout } from "../layout";
import { Decays } from "./autoregressive";
import type { Whitening } from "./correlation";

/**
 * ARMA(1, 1) in continuous time: rows at times s and t have the correlation gamma rho^(|t - s| / gap). The parameters are
 * [gamma, rho]. There is no moment estimator of them.
 */
export function continuousArma(arena: Arena, layout: Layout, gap: number): Whitening {
  const decays = new Decays(arena, layout, gap);
  const n = layout.occasions.length;
  let [gamma, rho] = [0, 0];
  return {
    set(parameters) {
      if (parameters[1] !== rho) decays.set(parameters[1]);
      [gamma, rho] = parameters;
      return parameters;
    },
    whiten(x) {
      const columns = x.length / n;
      withArena((inner) => clusteredKernels().whitenArma(x, n, columns, decays.byRow, gamma, inner.f64(columns)));
    },
  };
}
