// Bus types given as codes. Every textbook has its own, so the units and the loads must show which is meant.
import { quote } from "../../core/errors";
import type { BusType } from "../../grid/types";
import type { Draft } from "../assemble";
import { ask, columnOf, type Table } from "./table";

type Convention = Readonly<Record<number, BusType>>;

/** MATPOWER's and PSS/E's codes, which stand unless the grid speaks against them. */
const USUAL: Convention = { 1: "pq", 2: "pv", 3: "reference", 4: "isolated" };
const OTHERS: readonly Convention[] = [
  { 1: "reference", 2: "pv", 3: "pq" },
  { 0: "pq", 1: "reference", 2: "pv" },
  { 0: "pq", 1: "pq", 2: "pv", 3: "reference" },
  { 0: "reference", 1: "pq", 2: "pv" },
  { 0: "reference", 1: "pv", 2: "pq" },
  { 1: "reference", 2: "pq", 3: "pv" },
];

export interface Supply {
  /** The buses that are known to have a unit. */
  readonly buses: ReadonlySet<string>;
  /** Whether no other bus has one. A table of buses shows only those that have some output or limit. */
  readonly isComplete: boolean;
}

/** Replaces the codes among the buses' types, which came from `table`, by their names. */
export function decodeBusTypes(table: Table, buses: Draft[], supply: Supply): void {
  const column = columnOf(table, "type");
  const codes = [...new Set(buses.flatMap(({ type }) => (typeof type === "number" ? type : [])))].sort();
  if (!column?.meaning || codes.length === 0) return;
  const covers = (convention: Convention): boolean => codes.every((code) => convention[code]);
  const legend = (convention: Convention): string =>
    codes
      .map((code) => `${code} ${convention[code]}`)
      .join(", ")
      .replace("reference", "slack");
  const ofType = (convention: Convention, wanted: BusType): Draft[] =>
    buses.filter(({ type }) => (typeof type === "number" ? convention[type] : type) === wanted);
  const hasUnit = ({ id }: Draft): boolean => supply.buses.has(String(id));
  const load = ({ loadMW = 0 }: Draft): number => loadMW as number;

  /** Whether the grid is an ordinary one under this convention: one slack bus, and units where voltages are held. */
  const isNatural = (convention: Convention): boolean => {
    const [slack, pv, pq] = (["reference", "pv", "pq"] as const).map((type) => ofType(convention, type));
    if (slack.length !== 1 || pq.some(hasUnit)) return false;
    if (supply.isComplete) return hasUnit(slack[0]) && pv.every(hasUnit);
    const hasLargestLoad = load(slack[0]) > 0 && pq.every((bus) => load(bus) < load(slack[0]));
    return !hasLargestLoad && (pq.length > 0 || pv.every(hasUnit));
  };
  const distinct = (conventions: readonly Convention[]): Convention[] => [
    ...new Map(conventions.map((each) => [legend(each), each])).values(),
  ];
  const natural = distinct(OTHERS.filter(covers).filter(isNatural));
  const slacks = covers(USUAL) ? ofType(USUAL, "reference") : [];
  const isWorkable = slacks.length > 0 && supply.isComplete && slacks.every(hasUnit);
  const settle = (): Convention => {
    if (covers(USUAL) && (isNatural(USUAL) || (isWorkable && slacks.length === 1))) return USUAL;
    const hasOneSlack = distinct(OTHERS.filter(covers).filter((each) => ofType(each, "reference").length === 1));
    // Several slack buses with no unit are a sign of other codes, even where none fits in every way.
    const isOdd = slacks.length > 1 && !isWorkable && hasOneSlack.length > 0;
    if (covers(USUAL) && natural.length === 0 && !isOdd) return USUAL;
    const isClear = !covers(USUAL) || (supply.isComplete ? !isWorkable : slacks.length > 1);
    if (natural.length === 1 && isClear) return natural[0];
    const candidates = natural.length > 0 ? natural : hasOneSlack.length > 0 ? hasOneSlack : OTHERS.filter(covers);
    const readings = distinct([...candidates, ...[USUAL].filter(covers)]).map((each) => `type (${legend(each)})`);
    const problem = "has codes that books use in different ways, and the table does not show which is meant";
    return ask(table, column, problem, ...(readings.length > 0 ? readings : ["type (1 pq, 2 pv, 3 slack)"]));
  };
  const convention = settle();
  if (convention !== USUAL) {
    table.say(
      `the codes in ${quote(column.heading)} were read as ${legend(convention)}, since only that gives one slack bus and fits the units and loads`,
    );
  }
  column.meaning = { ...column.meaning, codes: new Map(codes.map((code) => [String(code), convention[code]])) };
  buses.forEach((bus, row) => {
    if (typeof bus.type === "number") buses[row] = { ...bus, type: convention[bus.type] };
  });
}
