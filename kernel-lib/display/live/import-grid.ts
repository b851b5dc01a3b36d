// Menus that say what each sheet and column of a user's tables holds.
import { GridbookError } from "../../core/errors";
import type { LoadOptions } from "../../formats/options";
import { gridReading } from "../../formats/reading";
import type { Grid } from "../../grid/grid";
import { checkHealth } from "../../planning/whatif/health";
import { drawGrid } from "../figures/draw-grid";
import { note } from "../formula";
import { render, show } from "../render";
import { Display, displaySink, type MimeBundle } from "../sink";
import { widgetClass, type WidgetHost, widgetHost } from "../widget";
import type { Request } from "./import/protocol";
import { read, type Reading } from "./import/reading";
import { codeOf, optionsAfter, viewOf } from "./import/session";
import { IMPORT_STYLE } from "./import/style";
import { mount, openPage } from "./mount";
import { liveOutputs, showResult } from "./outputs";
import { CONTROLS_STYLE } from "./page/style";

/** A larger grid takes too long to draw again at each change. */
const MOST_BUSES_DRAWN = 500;

/** The menus on the page. Its fields follow the user's choices, so read them in a later cell. */
export class Importer extends Display {
  constructor(
    private readonly source: unknown,
    private readonly latest: () => Reading,
  ) {
    super();
  }

  /** The grid as the menus now read it. While they give none, this throws the refusal. */
  get grid(): Grid {
    const { grid, error } = this.latest();
    if (grid) return grid;
    throw new GridbookError(error?.message);
  }

  /** The options of `loadGrid` that the menus stand for. */
  get options(): LoadOptions {
    return this.latest().options;
  }

  /** The call of `loadGrid` that makes `grid` with no menus. */
  get code(): string {
    return codeOf(this.source, this.options);
  }

  /** Nothing, so that a cell that ends in `importGrid` shows only the menus. */
  toMimeBundle(): MimeBundle {
    return { "text/plain": "" };
  }

  toString(): string {
    return this.code;
  }
}

/** The grid as far as it was read, and its problems. */
function preview({ grid: whole, trace }: Reading): unknown[] | undefined {
  const grid = whole ?? trace.grid;
  if (!grid) return undefined;
  const isDrawn = grid.buses.length > 0 && grid.buses.length <= MOST_BUSES_DRAWN;
  return [...(isDrawn ? [drawGrid(grid, { title: grid.name })] : []), checkHealth(grid)];
}

const stillOf = ({ grid, error }: Reading): unknown => (grid ? gridReading(grid) : note(error?.message ?? ""));

async function goLive(host: WidgetHost, source: unknown, state: { reading: Reading }): Promise<void> {
  const latest = (): Reading => state.reading;
  const outputs = async (): Promise<unknown> =>
    liveOutputs(await host.capture(() => showResult(preview(latest()), { stills: false })));
  let view = viewOf(source, latest(), 0);
  const page = openPage(host, { name: "import", style: CONTROLS_STYLE + IMPORT_STYLE }, { view });
  const area = host.open({
    ...widgetClass("@jupyter-widgets/output", "Output"),
    _dom_classes: ["gb-result"],
    outputs: await outputs(),
  });
  const box = host.open({
    ...widgetClass("@jupyter-widgets/controls", "VBox"),
    children: [page, area].map(({ id }) => `IPY_MODEL_${id}`),
  });
  // Only options are kept for undoing, since a reading holds every cell.
  const earlier: LoadOptions[] = [];
  page.onMessage(async (message) => {
    const request = message as Request;
    const options = request.action === "undo" ? earlier.pop() : optionsAfter(request, latest(), view);
    if (options && request.action !== "undo") earlier.push(latest().options);
    if (options) state.reading = read(source, options);
    view = viewOf(source, latest(), view.turn + 1);
    page.update({ view });
    if (options) area.update({ outputs: await outputs() });
  });
  mount(box, page, render(stillOf(latest())) ?? []);
}

/**
 * Shows the first rows of each table, with a menu for what it lists and a menu over every column for its meaning and
 * unit, all set to gridbook's best reading. The grid and its problems are shown as they change. It takes the arguments of
 * `loadGrid`, and the result's `grid`, `options` and `code` follow the menus.
 *
 * A saved notebook, and a plain script, show how the tables were read, or why they were refused.
 *
 * @example (await importGrid(examplePath("feeder"))).grid.buses.length
 */
export async function importGrid(
  source: string | readonly (string | Grid)[],
  options: LoadOptions = {},
): Promise<Importer> {
  const first = read(source, options);
  // No menu can mend a missing file or a wrong option.
  if (first.error && first.trace.sheets.length === 0) throw first.error;
  const state = { reading: first };
  const host = widgetHost();
  if (host && displaySink()) await goLive(host, source, state);
  else show(stillOf(first));
  return new Importer(source, () => state.reading);
}
