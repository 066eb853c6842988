import { test } from "vitest";
import { expectRejection } from "../support/expect";
import { PAST_LIMITS } from "./past-limits";

for (const [words, call, code = "limit-exceeded"] of PAST_LIMITS)
  test(`past the limit is refused: ${words}`, () => expectRejection((async () => call())(), code, /./));
