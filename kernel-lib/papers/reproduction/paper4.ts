// Moussa, El-Gammal, Abdallah and Aziz (1999). The paper truncates its values, and subtracts them as printed.
import { adequacy, type AdequacyOptions } from "../../planning/adequacy";
import { tearing } from "../tearing";
import { loadGrid } from "../../formats";
import { published } from "./published";
import { compareAll, type Comparison, type ScoreboardEntry } from "./verdict";

interface Row {
  bus: number;
  tearing: string;
  reference?: string;
  difference: string;
  corrected?: string;
  errorPercent: string;
}

type Printed = Record<"table1" | "table2", Row[]> & Record<"bus6WithoutOverload" | "overloadedLine", string>;

/** One of the two tables: the study that stands beside its reference column, and what to say of that column. */
interface Reference {
  readonly where: string;
  readonly rows: Row[];
  readonly options: AdequacyOptions;
  readonly remarks: (bus: number) => Partial<Comparison>;
}

const SECOND_PASS = "the order of the second pass, which the text leaves open.";
const BUS_5 = "The paper does not give bus 5's second route, and its own Table 1 implies two values for it.";
const SHARING = "proportional shedding, which the paper does not state, was chosen because it gives this column.";
const NETWORK_FLOW: Record<number, string> = {
  2: "Ours is exact. The paper quotes this column, and does not say which states its source left out.",
  3: "The printed value repeats bus 2's, although bus 3 shares the shortages of buses 4 and 5.",
};
const AC_STAND_IN =
  "our AC model with proportional shedding. The reference's rules for curtailment and for voltage limits are not given.";
/** These leave out a probability of 1e-6, which is the last digit that Table 2 prints. */
const AC_STATES = 1500;

export function paper4(): ScoreboardEntry[] {
  const printed = published<Printed>(4);
  const grid = loadGrid("rbts");
  const { buses, steps } = tearing(grid, { overload: true });
  const entriesOf = ({ where, rows, options, remarks }: Reference): Comparison[] => {
    const solved = adequacy(grid, { shedding: "proportional", ...options }).buses;
    return rows.flatMap((row, i): Comparison[] => {
      const entry = (item: string, value: string, computed: number, more: Partial<Comparison>): Comparison => ({
        where,
        item: `Bus ${row.bus}, ${item}`,
        printed: value,
        computed,
        truncates: true,
        ...more,
      });
      const reason = row.bus === 5 ? BUS_5 : undefined;
      const fitted = buses[i].passes > 1 ? SECOND_PASS : undefined;
      const own = entry("tearing", row.tearing, buses[i].reliability, { reason, fitted, result: `Bus ${row.bus}` });
      if (row.reference === undefined) return [own];
      const scale = 10 ** (row.tearing.length - "0.".length);
      const difference = Math.abs(Math.floor(buses[i].reliability * scale) / scale - Number(row.reference));
      const erratum = row.corrected
        ? { corrected: row.corrected, why: "It is not the difference of the two columns beside it." }
        : undefined;
      return [
        own,
        entry("reference", row.reference, 1 - solved[i].lolp, remarks(row.bus)),
        entry("difference", row.difference, difference, { reason, erratum, role: "arithmetic" }),
        entry("error (%)", row.errorPercent, (100 * difference) / Number(row.reference), {
          reason,
          role: "arithmetic",
        }),
      ];
    });
  };
  return compareAll([
    ...entriesOf({
      where: "Table 1",
      rows: printed.table1,
      options: { model: "transport" },
      remarks: (bus) => ({ reason: NETWORK_FLOW[bus], fitted: SHARING }),
    }),
    ...entriesOf({
      where: "Table 2",
      rows: printed.table2,
      options: { model: "ac", method: "enumerate", maxStates: AC_STATES },
      remarks: () => ({ standIn: AC_STAND_IN }),
    }),
    {
      where: "Text",
      item: "Bus 6 with no overload",
      printed: printed.bus6WithoutOverload,
      computed: tearing(grid).buses[5].reliability,
    },
    {
      where: "Text",
      item: "The line that is overloaded",
      printed: printed.overloadedLine,
      computed: steps.flatMap(({ overloaded }) => overloaded).join(", "),
      fitted: SECOND_PASS,
    },
  ]);
}
