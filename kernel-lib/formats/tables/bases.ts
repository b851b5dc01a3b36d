// Puts values in per unit on the grid's base, from the base that their heading, their row or their table states.
import { quote } from "../../core/errors";
import { columnAdvice } from "./question";
import { type Row, textOf } from "./sheet";
import { ask, columnOf, type Table, valuesOf } from "./table";
import { isPerUnit } from "./vocabulary";

const LARGEST_BASE = 10_000;
const NUMBER = String.raw`(\d+(?:\.\d+)?)`;
const STATEMENTS = [
  String.raw`${NUMBER} ?([km])va +(?:system +|power +)?base`,
  String.raw`base(?: power)?(?: of| is)?[ =:]*${NUMBER} ?([km])va\b`,
  String.raw`(?:per.unit|p\.?u\.?|%) +on +(?:a +)?${NUMBER} ?([km])va\b`,
  String.raw`(?:base[ _(]*mva\)?|mva[ _]base)[ =:]+${NUMBER}(?![.,]?\d)`,
].map((pattern) => new RegExp(String.raw`(?<![\d.,])${pattern}`, "i"));

/** The base that a title or a footnote states, as in "All values in per unit on a 10 MVA base". */
export function baseStatedIn(rows: readonly Row[]): number | undefined {
  const texts = rows.map(({ cells }) => cells.slice(0, 20).map(textOf).join(" ").slice(0, 500));
  const match = texts.flatMap((text) => STATEMENTS.map((pattern) => pattern.exec(text))).find(Boolean);
  return (match && Number(match[1]) / (match[2]?.toLowerCase() === "k" ? 1000 : 1)) || undefined;
}

export function rebase(table: Table, baseMVA: number, statedBase: number | undefined): void {
  const ownBase = columnOf(table, "ownBaseMVA");
  if (ownBase && !ownBase.stated && valuesOf(table, "ownBaseMVA").some((base) => base < 0 || base > LARGEST_BASE))
    ask(table, ownBase, "has values that are no base in MVA", "base (kVA)", "extra");
  const changed = new Set<string>();
  for (const { heading, meaning } of table.columns) {
    if (!meaning || !isPerUnit(meaning)) continue;
    const { field } = meaning;
    for (const item of table.items) {
      const base = meaning.baseMVA ?? ((item.ownBaseMVA as number | undefined) || statedBase);
      if (!base || base === baseMVA || !item[field]) continue;
      // An impedance in per unit grows with its base. An admittance and a power shrink.
      const factor = field === "r" || field === "x" ? baseMVA / base : base / baseMVA;
      item[field] = Number(((item[field] as number) * factor).toPrecision(15));
      if (!meaning.baseMVA) changed.add(quote(heading));
    }
  }
  if (changed.size === 0) return;
  const source = ownBase
    ? `each row's ${quote(ownBase.heading)}. If they are on the grid's base, give ${columnAdvice(ownBase.key, "extra")}`
    : `the ${statedBase} MVA that the table states`;
  table.say(`the values in ${[...changed].join(", ")} were converted to ${baseMVA} MVA from ${source}`);
}
