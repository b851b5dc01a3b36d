// The studies that worker threads and `gridbook merge` can find by name. They are imported statically, so that a
// bundler can build a browser's worker from this table.
import { adequacyStudy } from "../planning/adequacy/sampling/study";
import { sequentialStudy } from "../planning/adequacy/sequential/study";
import { contingencyStudy } from "../planning/contingency/sweep-study";
import { importanceEvaluator } from "../papers/importance/evaluator";
import type { Evaluator, Study } from "../engine/sweep/types";

const TABLE: readonly (Evaluator | Study)[] = [importanceEvaluator, contingencyStudy, adequacyStudy, sequentialStudy];

export const studies = new Map(TABLE.map((study) => [study.name, study]));
