// The product's worker, with the toy studies added to its table.
import "../../../kernel-lib/host/node-worker";
import { studies } from "../../../kernel-lib/host/studies";
import { toyEvaluator } from "./toy";
import { rows, sums } from "./toy-studies";

for (const study of [toyEvaluator, rows, sums]) studies.set(study.name, study);
