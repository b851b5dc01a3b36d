import { LimitError } from "../core/errors";
import type { Grid } from "../grid/grid";
import { checkChoice, checkOptions } from "../core/options";
import { Heap } from "../numeric/heap";
import { type ElementSet, terminalRows, type Terminals } from "./hops";
import { CUT_KINDS, type CutKind, Separator } from "./separator";

const CALLER = "minimalCuts";
const DEFAULTS = { kind: "branch", mostWaiting: 1_000_000 } as const;

export interface MinimalCutsOptions extends Terminals {
  /** What may fail: "branch" (the default), "bus", or either, which is "mixed". The two ends never fail. */
  readonly kind?: CutKind;
}

/** The cuts that hold all of `forced` and none of `kept`, and the least of them. */
interface Family {
  readonly forced: readonly number[];
  readonly kept: readonly number[];
  readonly least: readonly number[];
  readonly serial: number;
}

/**
 * Every set of elements whose loss parts two buses, and that has no element to spare: lazily, smallest first. Buses
 * that are already apart have one such cut, the empty one. Adjacent buses have no bus cut. Each family of cuts is split
 * around its least member (Lawler 1972), which max-flow finds.
 *
 * @example const [weakest] = minimalCuts(loadGrid("case118"), { from: 1, to: 112 })
 */
export function minimalCuts(grid: Grid, options: MinimalCutsOptions): Generator<ElementSet, void> {
  checkOptions(CALLER, options, ["from", "to", "kind"]);
  const [source, sink] = terminalRows(CALLER, grid, options);
  return cutsBetween(
    new Separator(grid, checkChoice(CALLER, "kind", options.kind ?? DEFAULTS.kind, CUT_KINDS)),
    source,
    sink,
  );
}

function* cutsBetween(separator: Separator, source: number, sink: number): Generator<ElementSet, void> {
  const waiting = new Heap<Family>((a, b) => a.least.length - b.least.length || a.serial - b.serial);
  let serial = 0;
  const offer = (forced: readonly number[], kept: readonly number[]): void => {
    const least = separator.minimumCut(source, sink, forced, kept);
    if (least) waiting.push({ forced, kept, least, serial: serial++ });
  };
  offer([], []);
  for (let family = waiting.pop(); family; family = waiting.pop()) {
    const { kept, least } = family;
    if (separator.allNeeded(source, sink, least)) yield separator.elements(least);
    let { forced } = family;
    for (const arc of least.filter((each) => !forced.includes(each))) {
      offer(forced, [...kept, arc]);
      forced = [...forced, arc];
      if (!separator.allNeeded(source, sink, forced)) break;
    }
    if (waiting.size > DEFAULTS.mostWaiting) {
      throw new LimitError(
        `${CALLER}: over ${DEFAULTS.mostWaiting} families of cuts are waiting. Take fewer cuts, or use reliability, which lists none.`,
      );
    }
  }
}
