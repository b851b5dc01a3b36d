import assert from "node:assert/strict";

/** Asserts that two numbers, or two lists of numbers, agree within an absolute tolerance. */
export function assertClose(actual, expected, tolerance, label = "value") {
  if (typeof expected !== "number") {
    assert.equal(actual.length, expected.length, `${label}: length`);
    for (let i = 0; i < expected.length; i++) assertClose(actual[i], expected[i], tolerance, `${label}[${i}]`);
    return;
  }
  const close = actual === expected || Math.abs(actual - expected) <= tolerance;
  assert.ok(close, `${label}: ${actual} is not within ${tolerance} of ${expected}`);
}

/** Asserts that two numbers agree within a share of the expected one. */
export function assertRelative(actual, expected, share, label = "value") {
  assertClose(actual, expected, Math.abs(expected) * share, label);
}
