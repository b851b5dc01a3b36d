// Moussa, El-Gammal, Abdallah and Aziz (1999). The paper truncates its values, and subtracts them as printed.
import { adequacy } from "../adequacy";
import { tearing } from "../tearing";
import { loadGrid } from "../formats";
import { published } from "./published";
import { compare, type Comparison, type ScoreboardEntry } from "./verdict";

interface Row {
  bus: number;
  tearing: string;
  reference?: string;
  difference: string;
  corrected?: string;
  errorPercent: string;
}

type Printed = Record<"table1" | "table2", Row[]> & Record<"bus6WithoutOverload" | "overloadedLine", string>;

const FITTED = "the order of the second pass, which the text leaves open.";
const BUS_5 = "The paper does not give bus 5's second route, and its own Table 1 implies two values for it.";

export function paper4(): ScoreboardEntry[] {
  const printed = published<Printed>(4);
  const grid = loadGrid("rbts");
  const { buses, steps } = tearing(grid, { overload: true });
  const rowsOf = (where: string, rows: Row[], model: "transport" | "dc"): Comparison[] => {
    const exact = adequacy(grid, { model }).buses;
    return rows.flatMap((row, i) => {
      const entry = (item: string, value: string, computed: number): Comparison => ({
        where,
        item: `Bus ${row.bus}, ${item}`,
        printed: value,
        computed,
        truncates: true,
        reason: row.bus === 5 ? BUS_5 : undefined,
      });
      const own = {
        ...entry("tearing", row.tearing, buses[i].reliability),
        fitted: buses[i].passes > 1 ? FITTED : undefined,
      };
      if (row.reference === undefined) return [own];
      const scale = 10 ** (row.tearing.length - "0.".length);
      const difference = Math.abs(Math.floor(buses[i].reliability * scale) / scale - Number(row.reference));
      return [
        own,
        {
          ...entry("reference", row.reference, 1 - exact[i].lolp),
          standIn: `the exact ${model} model, shedding the largest load first. The reference's shedding rules are not given.`,
        },
        {
          ...entry("difference", row.difference, difference),
          erratum: row.corrected
            ? { corrected: row.corrected, why: "It is not the difference of the two columns beside it." }
            : undefined,
        },
        entry("error (%)", row.errorPercent, (100 * difference) / Number(row.reference)),
      ];
    });
  };
  return [
    ...rowsOf("Table 1", printed.table1, "transport"),
    ...rowsOf("Table 2", printed.table2, "dc"),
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
    },
  ].map(compare);
}
