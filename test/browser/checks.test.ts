// The checks for an interrupt that are added to code in a browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import { addChecks, CHECKS } from "../../kernel-lib/kernel/browser/checks";

/** Runs code with its checks, of which the one after `passed` and all later ones throw. */
function run(code, coverage, passed = Infinity) {
  const checks = {
    left: 0,
    seen: 0,
    look: () => (checks.seen++, checks.pass()),
    pass() {
      if (checks.seen > passed) throw new Error("stopped");
    },
  };
  return { value: new Function(CHECKS, addChecks(code, coverage).code)(checks), seen: checks.seen };
}

test("checks change no result", () => {
  for (const code of [
    "let s = 0; a: for (const i of [1, 2, 3]) b: for (let j = 0; ; j++) if (j > i) continue a; else s += j; return s;",
    "let n = 0; do n++; while (n < 3); if (n) while (n < 5) n++; else n = -1; for (const k in [1]); return n;",
    "const add = (a) => (b) => ({ sum: a + b }); return add(1)(2);",
    'function strict() { "use strict"; return this; } return strict();',
    "class A { get x() { return 1; } } class B extends A { y = 2; constructor() { super(); } } return new B().x;",
    "function* g() { while (true) yield 1; } try { g().next(); throw 2; } catch (e) { return e; }",
  ]) {
    for (const coverage of ["cell", "library"]) assert.deepEqual(run(code, coverage).value, new Function(code)(), code);
  }
});

test("endless work is stopped, and no catch hides that", () => {
  for (const code of [
    "for (;;);",
    "for (let i = 0; i < 1e15; i++) [i].at(0);",
    "const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)); fib(99);",
    "new (class { fib(n) { return n < 2 ? n : this.fib(n - 1) + this.fib(n - 2); } })().fib(99);",
    'try { while (true) {} } catch { return "diverged"; }',
  ]) {
    for (const coverage of ["cell", "library"]) assert.throws(() => run(code, coverage, 100), /stopped/, code);
  }
});

test("the library's innermost arithmetic loops have no check", () => {
  const code = "let s = 0; for (let i = 0; i < 3; i++) for (let j = 0; j < 10; j++) s += Math.abs(j);";
  assert.deepEqual(
    ["cell", "library", "catches"].map((coverage) => run(code, coverage).seen),
    [33, 3, 0],
  );
});
