// Draws running tasks as progress bars, in a notebook or on a terminal.
import { host } from "../core/host";
import { onProgress, type Progress } from "../core/progress";
import { escapeHtml } from "./escape";
import { formatNumber } from "../core/format";
import { displaySink } from "./sink";

/** A task that ends sooner than `quiet` gets no bar. `screen` and `log` are the times between updates of each. */
const MILLISECONDS = { quiet: 700, screen: 250, log: 30_000 };
const BAR_WIDTH = 24;
/** Task numbers start again in each kernel, so this keeps a new bar from updating a display of an earlier kernel. */
const RUN_ID = Math.random().toString(36).slice(2);

/** A length of time in words: "45 s", "12 min", "3.5 h". */
function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${(seconds / 3600).toFixed(1)} h` : `${formatNumber(seconds / 86_400, 0)} days`;
}

function caption({ label, done, total, secondsLeft }: Progress): string {
  const left = secondsLeft === undefined ? "" : `, ${formatDuration(secondsLeft)} left`;
  return `${label}: ${formatNumber(done)} of ${formatNumber(total)}${left}`;
}

/** A finished task's bar is erased, so that a stored notebook does not depend on how quick the machine was. */
function draw(progress: Progress, update: boolean): void {
  const { task, done, total, finished } = progress;
  const sink = displaySink();
  const { terminal } = host();
  const columns = terminal?.columns();
  if (sink) {
    const html = `<progress value="${done}" max="${total}"></progress> ${escapeHtml(caption(progress))}`;
    sink(finished ? { "text/plain": "" } : { "text/html": html, "text/plain": caption(progress) }, {
      id: `gridbook-progress-${RUN_ID}-${task}`,
      update,
    });
  } else if (columns) {
    const bar = "█".repeat(Math.floor(BAR_WIDTH * Math.min(1, done / total))).padEnd(BAR_WIDTH, "░");
    terminal?.write(`\r\x1b[K${finished ? "" : `${bar} ${caption(progress)}`.slice(0, columns - 1)}`);
  } else if (!finished) terminal?.write(`${caption(progress)}\n`);
}

let listening = false;

/** From now on, long studies show a progress bar with the time left. Notebooks and the command line do this for you. */
export function showProgress(): void {
  if (listening) return;
  listening = true;
  const bars = new Map<number, { due: number; drawn: boolean }>();
  onProgress((progress) => {
    const now = performance.now();
    const bar = bars.get(progress.task) ?? { due: now + MILLISECONDS.quiet, drawn: false };
    bars.set(progress.task, bar);
    if (progress.finished) bars.delete(progress.task);
    if (progress.finished ? !bar.drawn : now < bar.due) return;
    draw(progress, bar.drawn);
    bar.drawn = true;
    bar.due = now + (displaySink() || host().terminal?.columns() ? MILLISECONDS.screen : MILLISECONDS.log);
  });
}
