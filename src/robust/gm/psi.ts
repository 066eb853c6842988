import { MidrankError } from "../../error";

/** The function that bounds a residual's pull on an M-estimate. */
export type PsiName = "hampel" | "huber" | "bisquare";

/** As the kernels take it: 1 and the cutoff of the bisquare, or 0 and the corners of a broken line. */
export type Psi = readonly [number, number, number, number];

interface PsiFamily {
  readonly label: string;
  readonly tuning: readonly number[];
  /** Completes "tuning must be ...". */
  readonly expected: string;
  /** Nothing if the constants are not allowed. */
  make(constants: readonly number[]): Psi | undefined;
}

const FAMILIES: Readonly<Record<PsiName, PsiFamily>> = {
  hampel: {
    label: "Hampel",
    tuning: [1.5, 3, 8],
    expected: "three numbers [A, B, C] with A <= B < C",
    make: ([a, b, c]) => (a <= b && b < c ? [0, a, b, c] : undefined),
  },
  huber: { label: "Huber", tuning: [1.345], expected: "one number", make: ([k]) => [0, k, Infinity, Infinity] },
  bisquare: { label: "bisquare", tuning: [4.685], expected: "one number", make: ([k]) => [1, k, 0, 0] },
};

/** The psi function for positive tuning constants, and its description. */
export function choosePsi(name: PsiName, tuning?: number | readonly number[]): { psi: Psi; label: string } {
  const family = FAMILIES[name];
  const constants = typeof tuning === "number" ? [tuning] : (tuning ?? family.tuning);
  const psi = constants.length === family.tuning.length ? family.make(constants) : undefined;
  if (!psi)
    throw new MidrankError("invalid-option", `With psi: "${name}", option "tuning" must be ${family.expected}.`);
  return { psi, label: `${family.label} (${constants.join(", ")})` };
}
