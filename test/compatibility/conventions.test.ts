// What docs/api.md promises of every result.
import assert from "node:assert/strict";
import { test } from "node:test";
import { calls, outline } from "./surface";

for (const [name, call] of Object.entries(calls())) {
  test(`${name} has notes if it is a study, and survives JSON.stringify`, async () => {
    const result = await call();
    if (typeof result !== "object") return assert.equal(typeof result, "bigint");
    if ("study" in result) assert.ok(result.notes.every((note) => typeof note === "string"));
    const back = JSON.parse(JSON.stringify(result));
    for (const [field, value] of Object.entries(outline(result))) {
      const found = field
        .split(".")
        .slice(1)
        .reduce((item, key) => item?.[key], back);
      if (typeof value === "number") assert.equal(found, value + 0, field);
      else if (value !== undefined && value !== null) assert.ok(found !== undefined && found !== null, field);
    }
    if ("intervals" in result) {
      assert.ok(["exact", "bounds", "confidence"].includes(result.intervalKind));
      for (const [key, [low, high]] of Object.entries(result.intervals)) {
        assert.ok(low <= result[key] && result[key] <= high, key);
      }
    }
  });
}
