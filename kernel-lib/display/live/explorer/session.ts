// The kernel's half of the explorer: it answers each change of the page's edits with a frame.
import { BANDS } from "../../figures/grid/colours";
import { busPositions } from "../../figures/layout";
import type { NotebookOutput, Widget, WidgetHost } from "../../widget";
import type { PowerFlowOptions } from "../../../engine/flow";
import type { Grid } from "../../../grid";
import { openPage } from "../mount";
import { EXPLORER_STYLE } from "../page/explorer-style";
import type { Frame, History, Reading, Report, Scene } from "../page/protocol";
import { CONTROLS_STYLE } from "../page/style";
import { entriesOf, itemOf } from "./items";
import { compare, type Measured, measuredFrom } from "./measures";
import { type Scenario, scenarioOf } from "./scenario";
import { type Survey, survey } from "./survey";

/** What is settled before the first edit. */
export interface Setting {
  readonly grid: Grid;
  readonly variable: string;
  readonly flow: PowerFlowOptions | false;
  readonly measure: ((grid: Grid) => unknown) | undefined;
  readonly surveyed: Survey;
  readonly measured: Measured;
  readonly notes: readonly string[];
}

const PAGE = { name: "explorer", style: CONTROLS_STYLE + EXPLORER_STYLE };

/** Four decimals are more than the page shows, and halve the size of a frame. */
function compact(reading: Reading): Reading {
  const round = (value: number | undefined): number | undefined => value && Math.round(1e4 * value) / 1e4;
  return { ...reading, mw: round(reading.mw), loading: round(reading.loading), vm: round(reading.vm) };
}

function sceneOf({ grid, flow, surveyed }: Setting): Scene {
  return {
    name: grid.name,
    model: flow ? `${(flow.model ?? "ac").toUpperCase()} power flow` : "Connectivity",
    items: entriesOf(grid).map((entry) => itemOf(grid, entry)),
    positions: busPositions(grid),
    base: surveyed.readings.map(compact),
    palettes: { loading: BANDS.loading, change: BANDS.diverging },
  };
}

function frameOf(setting: Setting, { grid, code, changes }: Scenario, revision: number): Frame {
  const { readings, measures, notes, error } = grid === setting.grid ? setting.surveyed : survey(grid, setting.flow);
  return {
    revision,
    added: entriesOf(grid)
      .slice(setting.surveyed.readings.length)
      .map((entry) => itemOf(grid, entry)),
    readings: readings.map(compact),
    rows: compare(setting.surveyed.measures, measures),
    notes: [...setting.notes, ...notes],
    error,
    changes,
    code,
  };
}

function errorIn(outputs: readonly NotebookOutput[]): string | undefined {
  const last = outputs.at(-1);
  if (last?.output_type !== "error") return undefined;
  return last.ename === "Interrupted" ? "Interrupted. The next edit tries again." : last.evalue || last.ename;
}

/** Opens the explorer's widget. `onEdit` hears of each new version of the grid. */
export function openSession(host: WidgetHost, setting: Setting, onEdit: (scenario: Scenario) => void): Widget {
  const reportOf = (revision: number, { measures, notes }: Measured, error?: string): Report => ({
    revision,
    rows: compare(setting.measured.measures, measures),
    notes,
    error,
  });
  let scenario = scenarioOf(setting.grid, [], setting.variable);
  let frame = frameOf(setting, scenario, 0);
  const history: History = { revision: 0, edits: [], done: 0 };
  const widget = openPage(host, PAGE, {
    scene: sceneOf(setting),
    history,
    frame,
    measured: reportOf(0, setting.measured),
  });

  widget.onChange(
    async () => {
      const { revision, edits, done } = widget.state.history as History;
      const redraw = (): void => {
        onEdit((scenario = scenarioOf(setting.grid, edits.slice(0, done), setting.variable)));
        frame = frameOf(setting, scenario, revision);
        const isKnown = scenario.grid === setting.grid || !setting.measure;
        widget.update({ frame, ...(isKnown && { measured: reportOf(revision, setting.measured) }) });
      };
      const fail = (outputs: NotebookOutput[]): void => {
        const error = errorIn(outputs);
        if (error) widget.update({ frame: { ...frame, revision, error: `The map is out of date. ${error}` } });
      };
      fail(await host.capture(redraw, fail));
    },
    { dropStale: true },
  );

  widget.onMessage(async (message) => {
    const { revision } = widget.state.history as History;
    const isWanted = (message as { measure?: number } | null)?.measure === revision;
    if (!isWanted || (widget.state.measured as Report).revision === revision) return;
    const { grid } = scenario;
    const measure = async (): Promise<void> => {
      const result = await setting.measure?.(grid);
      // An interrupted measure may still finish, after a later edit.
      if (grid === scenario.grid) widget.update({ measured: reportOf(revision, measuredFrom(result)) });
    };
    const fail = (outputs: NotebookOutput[]): void => {
      const error = errorIn(outputs);
      if (error) widget.update({ measured: reportOf(revision, { measures: [], notes: [] }, error) });
    };
    fail(await host.capture(measure, fail));
  });
  return widget;
}
