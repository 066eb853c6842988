import { expect } from "vitest";
import { MidrankError } from "../../src/error";

const flat = (value) => (typeof value === "object" && value !== null ? Array.from(value).flatMap(flat) : [value]);

/** Numbers, or nested arrays of them, agree within `absolute + relative * |expected|`. */
export function expectClose(actual, expected, relative = 1e-10, absolute = 0) {
  const [got, want] = [flat(actual), flat(expected)];
  expect(want.length, "expected values").toBeGreaterThan(0);
  expect(got.length, "number of values").toBe(want.length);
  const agrees = (a, e) =>
    a === e || (typeof a === "number" && Number.isFinite(e) && Math.abs(a - e) <= absolute + relative * Math.abs(e));
  const at = want.findIndex((e, i) => !agrees(got[i], e));
  expect(at, `entry ${at} is ${got[at]}, not ${want[at]}`).toBe(-1);
}

function expectError(error, code, message) {
  expect(error).toBeInstanceOf(MidrankError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
}

/** The call throws a `MidrankError` with this code, whose message matches. */
export function expectRefusal(call, code, message) {
  let error;
  try {
    call();
  } catch (thrown) {
    error = thrown;
  }
  expectError(error, code, message);
}

/** As `expectRefusal`, for a promise. */
export async function expectRejection(promise, code, message) {
  expectError(
    await promise.then(
      () => undefined,
      (error) => error,
    ),
    code,
    message,
  );
}
