/** An outcome up to this many times as likely as the observed one counts as no likelier, which allows for rounding. */
export const NO_LIKELIER = 1 + 1e-7;
