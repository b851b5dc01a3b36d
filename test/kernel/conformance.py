"""Jupyter's own tests of a kernel, from the jupyter_kernel_test package, with samples in TypeScript."""

import unittest

import jupyter_kernel_test


class GridbookKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "gridbook"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oh")'
    completion_samples = [{"text": "Math.hyp", "matches": ["hypot"]}]
    complete_code_samples = ["1", "function f() {\n  return 1;\n}"]
    incomplete_code_samples = ["function f() {", "`open"]
    invalid_code_samples = ["1 +* 2"]
    code_generate_error = 'throw new Error("oh")'
    code_execute_result = [{"code": "6 * 7", "result": "42"}]
    code_display_data = [{"code": 'import { formula, show } from "gridbook"; show(formula("x"))', "mime": "text/latex"}]
    code_inspect_sample = "parseInt"


if __name__ == "__main__":
    unittest.main(verbosity=2)
