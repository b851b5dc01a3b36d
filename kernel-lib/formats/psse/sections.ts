// Splits a RAW file into its heading and the records of each section.
import { fileName } from "../../core/files";
import { Entry, type Layout } from "../foreign/entry";
import { refuse, type TextFile } from "../place";
import { layoutOf, NEWEST_VERSION, OLDEST_VERSION, type Section, sectionsOf } from "./layouts";
import { type Line, Lines } from "./lines";

export interface RawCase {
  readonly version: number;
  readonly baseMVA: number;
  readonly title: string;
  /** Whether the ratings of the transformers, and of the other branches, are currents that are written as MVA. */
  readonly byCurrent: { readonly transformers: boolean; readonly lines: boolean };
  /** A section's records, each as a list of its lines. */
  records(section: Section): readonly (readonly Entry[])[];
}

const HEADING = layoutOf("IC SBASE REV XFRRAT NXFRAT");
const UNNAMED = layoutOf("");
const entryOf = (layout: Layout, { cells, place }: Line): Entry => new Entry(layout, cells, place);

export function readSections(file: TextFile, notes: string[]): RawCase {
  const lines = new Lines(file);
  const first = lines.next() ?? refuse(lines.place, "there is no data");
  const heading = entryOf(HEADING, first);
  if (!/^[01]?$/.test(first.cells[0])) heading.refuse("this is not a PSS/E RAW file, which starts as in 0, 100.0, 33");
  if (first.cells[0] === "1") heading.refuse("IC is 1, so the file only changes another case. Save the whole case");
  const version = heading.optional("REV") ?? Number(/PSS.{0,6}E-(\d+)/i.exec(first.comment)?.[1] ?? NaN);
  if (!Number.isInteger(version) || version < OLDEST_VERSION || version > NEWEST_VERSION) {
    const problem = Number.isNaN(version)
      ? "the third value, REV, must give the version"
      : `this is version ${version}`;
    heading.refuse(`${problem}. gridbook reads RAW versions ${OLDEST_VERSION} to ${NEWEST_VERSION}`);
  }
  const title = [lines.text(), lines.text()].flatMap((text) => text?.trim() || []).join(". ");

  let line = lines.next();
  // From version 34, solver settings may come first. Each starts with a keyword, where a bus starts with its number.
  if (version >= 34) {
    while (line && !line.mark && /^[a-z]/i.test(line.cells[0])) line = lines.next();
    if (line?.mark === "0") line = lines.next();
  }
  const sections = new Map<Section, Entry[][]>();
  let announced = "";
  for (const [section, [firstLayout, ...others]] of sectionsOf(version)) {
    const origin = { file: fileName(file.path), evidence: `the ${section} data of a RAW file of version ${version}` };
    const layouts = [{ ...firstLayout, origin, asked: new Set<string>() }, ...others];
    // Some programs leave this section out, which only the comment that ends the branches shows.
    if (section === "system switching device" && /BEGIN TRANSFORMER/i.test(announced)) continue;
    if (line?.mark === "Q") break;
    const cutShort = (): never =>
      refuse(lines.place, `the file ends within the ${section} data, so it may be cut short`);
    if (!line) {
      if (!sections.has("transformer")) cutShort();
      if (!sections.has("switched shunt")) notes.push(`The file ends before its ${section} data, with no closing Q.`);
      break;
    }
    const records: Entry[][] = [];
    sections.set(section, records);
    // A substation has sections of its own, so all that is left belongs to the substations.
    for (; line && (section === "substation" ? line.mark !== "Q" : !line.mark); line = lines.next()) {
      if (line.mark) continue;
      const record = [entryOf(layouts[0], line)];
      while (continues(section, record, layouts.length, version))
        record.push(entryOf(layouts[record.length] ?? UNNAMED, lines.next() ?? cutShort()));
      records.push(record);
    }
    if (!line && section !== "substation") cutShort();
    announced = line?.comment ?? "";
    checkEnd(section, line);
    if (line?.mark === "0") line = lines.next();
  }
  while (line?.mark === "0") line = lines.next();
  if (line && !line.mark) refuse(line.place(), `this follows the last section that version ${version} has. Check REV`);
  if (!sections.get("bus")?.length) refuse(lines.place, "there are no buses");
  const byCurrent = { transformers: heading.number("XFRRAT", 0) > 0, lines: heading.number("NXFRAT", 0) > 0 };
  return {
    version,
    baseMVA: heading.positive("SBASE", 100),
    title,
    byCurrent,
    records: (name) => sections.get(name) ?? [],
  };
}

/** The sections that would be misread without any other error, if a file's version or its count of sections were wrong. */
const NAMED_END = /END OF (bus|load|fixed shunt|generator|branch|transformer|switched shunt) DATA/i;

function checkEnd(section: Section, line: Line | undefined): void {
  const named = NAMED_END.exec(line?.comment ?? "")?.[1].toLowerCase();
  if (line && named && named !== section) {
    const problem = `this says that the ${named} data ends, where the file's version has the ${section} data`;
    refuse(line.place(), `${problem}. Check REV on the first line, and that each section ends with a 0`);
  }
}

/** Whether a record has another line. */
function continues(section: Section, record: readonly Entry[], usual: number, version: number): boolean {
  const [first] = record;
  if (section === "transformer") return record.length < (first.number("K", 0) === 0 ? 4 : 5);
  if (section === "multi-terminal DC")
    return record.length <= first.number("NCONV") + first.number("NDCBS") + first.number("NDCLN");
  if (section === "impedance correction" && version >= 34) {
    const last = record[record.length - 1].cells.slice(-3);
    return last.length < 3 || last.some((cell) => Number(cell) !== 0);
  }
  if (section === "GNE device") {
    // After its buses come the counts of real, whole and text values, which follow a line of status, ten to a line.
    const counts = first.cells.slice(3 + Number(first.cells[2])).slice(0, 3);
    return record.length < counts.reduce<number>((sum, count) => sum + Math.ceil(Number(count) / 10), 2);
  }
  return record.length < usual;
}
