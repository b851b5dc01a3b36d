// `npm run notebooks [-- 03 ...]`: executes notebooks through the kernel and stores their outputs. It also tries
// the solution of each exercise.
import path from "node:path";
import { tryExercises } from "./jupyter/exercises";
import { executeNotebook, findNotebooks, writeNotebook } from "./jupyter/notebook";

function report(error: Error): void {
  console.error(`${error.message}\n`);
  process.exitCode = 1;
}

async function main(): Promise<void> {
  for (const file of findNotebooks(process.argv.slice(2))) {
    const started = performance.now();
    await executeNotebook(file, { afterwards: tryExercises }).then((notebook) => {
      writeNotebook(file, notebook);
      console.log(`${path.basename(file)}: ${((performance.now() - started) / 1000).toFixed(1)} s`);
    }, report);
  }
}

main().catch(report);
