// Reads a list of contingencies from a CSV file. Each row names elements, and the rows that share a name fail together.
import { quote, someOf } from "../../core/errors";
import { fileName } from "../../core/files";
import { checkLoadOptions } from "../../formats/options";
import { refuse, reportingAs } from "../../formats/place";
import { fileSource } from "../../formats/source";
import { readCsv } from "../../formats/tables/csv";
import { finder, fold } from "../../formats/tables/ids";
import { splitNumeral, valueWith } from "../../formats/tables/numbers";
import { type Row, textOf } from "../../formats/tables/sheet";
import { NOUNS as HEADINGS, normaliseKey } from "../../formats/tables/vocabulary";
import { LISTS, NOUNS } from "../../grid/elements";
import { type Grid, listOf } from "../../grid/grid";
import { NO_OUTAGE, OUTAGE_KINDS, type OutageRows, tripped, union } from "./outage";

type Kind = (typeof OUTAGE_KINDS)[number];
type Field = Kind | "load" | "from" | "to" | "name" | "probability";

const withSuffixes = (nouns: readonly string[]): string[] =>
  nouns.flatMap((noun) => ["", "id", "ids", "no", "number"].map((suffix) => noun + suffix));
const SPELLINGS: Record<Field, readonly string[]> = {
  branch: withSuffixes(HEADINGS.branch),
  generator: withSuffixes(HEADINGS.generator),
  bus: withSuffixes(HEADINGS.bus),
  dcLine: withSuffixes(["dcline", "dclines", "hvdc"]),
  // "load" alone is as likely to head a column of MW.
  load: ["loads", "loadbus", "loadatbus"],
  from: ["from", "frombus"],
  to: ["to", "tobus"],
  name: ["name", "label", "contingencyname", ...withSuffixes(["contingency", "outage"])],
  probability: ["probability", "outageprobability"],
};
const FIELDS = new Map(Object.entries(SPELLINGS).flatMap(([field, keys]) => keys.map((key) => [key, field as Field])));
const NO_HEADER =
  "there is no header row. Head a column branch, generator, bus, dcLine or loadBus, or two columns from and to";

const fieldsOf = ({ cells }: Row): (Field | undefined)[] => cells.map((cell) => FIELDS.get(normaliseKey(textOf(cell))));

/** The first of the rows that name the most fields, among those that name an element. */
function findHeader(rows: readonly Row[]): { index: number; score: number } {
  let best = { index: -1, score: 0 };
  rows.slice(0, 100).forEach((row, index) => {
    const fields = fieldsOf(row).filter(Boolean);
    const namesElement = fields.some((field) => field !== "name" && field !== "probability");
    if (namesElement && fields.length > best.score) best = { index, score: fields.length };
  });
  return best;
}

/** Finds the elements that the cells of a file name. */
class Elements {
  private readonly finders = new Map<Kind, ReturnType<typeof finder>>();

  constructor(private readonly grid: Grid) {}

  /** A cell holds one id or name, or several with semicolons, commas, plus signs or spaces between them. */
  inCell(place: string, kind: Kind, text: string): number[] {
    const whole = this.find(kind, text);
    if (whole !== undefined) return [whole];
    const parts = text
      .split(/[;,+|]/)
      .flatMap((piece) => (this.find(kind, piece) === undefined ? piece.split(/\s+/) : piece));
    const [one, many] = NOUNS[kind];
    const joined = text.replace(/[,\s]/g, "");
    if (/^[1-9]\d{0,2}([,\s]\d{3})+$/.test(text) && this.find(kind, joined) !== undefined) {
      refuse(
        place,
        `${quote(text)} could be ${one} ${joined} or several ${many}. Write ${joined}, or put + between the ids`,
      );
    }
    return parts.filter(Boolean).map((part) => this.one(place, kind, part));
  }

  /** The only branch between two buses. */
  between(place: string, from: string, to: string): number {
    const { grid } = this;
    if (!from || !to) refuse(place, "a branch needs both its from bus and its to bus");
    const found = grid.branchesBetween(
      grid.buses[this.one(place, "bus", from)].id,
      grid.buses[this.one(place, "bus", to)].id,
    );
    if (found.length === 0) refuse(place, `${grid.name} has no branch between buses ${from} and ${to}`);
    if (found.length === 1) return grid.branches.indexOf(found[0]);
    const ids = someOf(found.map(({ id }) => id));
    return refuse(place, `branches ${ids} all join buses ${from} and ${to}. Say which, in a column headed branch`);
  }

  /** Refuses a row whose from and to are not the ends of its branch. */
  checkEnds(place: string, branch: number, ends: string[]): void {
    const { id, from, to } = this.grid.branches[branch];
    const named = ends.filter(Boolean).map((end) => this.grid.buses[this.one(place, "bus", end)].id);
    if (named.every((bus) => bus === from || bus === to)) return;
    refuse(
      place,
      `branch ${id} joins buses ${from} and ${to}, not ${named.join(" and ")}. Correct the id or the buses`,
    );
  }

  private one(place: string, kind: Kind, text: string): number {
    const ids = (): string => someOf(listOf(this.grid, kind).map(({ id }) => id)) || "none";
    const [one, many] = NOUNS[kind];
    return (
      this.find(kind, text) ?? refuse(place, `${this.grid.name} has no ${one} ${quote(text)}. Its ${many} are ${ids()}`)
    );
  }

  private find(kind: Kind, text: string): number | undefined {
    let find = this.finders.get(kind);
    if (!find) {
      find = finder(listOf(this.grid, kind).map(({ id, name }) => ({ id, name })));
      this.finders.set(kind, find);
    }
    // A spreadsheet may write the id 7 as 7.0 or '7.
    return find(text.trim()) ?? find(text.trim().replace(/^'|(?<=^\d+)[.,]0+$/g, ""));
  }
}

/** A probability is at most 1, so a comma in one can only be a decimal mark. */
function probabilityIn(place: string, text: string): number {
  const numeral = splitNumeral(text);
  const value = numeral && valueWith(numeral, text.includes(",") ? "," : ".");
  const share = numeral?.unit === "" ? value : numeral?.unit === "%" ? (value ?? NaN) / 100 : undefined;
  if (share !== undefined && share >= 0 && share <= 1) return share;
  return refuse(place, `the probability must be a number from 0 to 1, or a percentage, not ${quote(text)}`);
}

/** Its `circuits` hold every branch that it names, as often as it does so. */
function readRow(place: string, fields: (Field | undefined)[], cells: string[], elements: Elements): OutageRows {
  const cell = (field: Field): string => cells[fields.indexOf(field)] ?? "";
  let outage = NO_OUTAGE;
  cells.forEach((text, column) => {
    const kind = OUTAGE_KINDS.find((each) => each === fields[column]);
    if (!text || (!kind && fields[column] !== "load")) return;
    const rows = elements.inCell(place, kind ?? "bus", text);
    const list = kind ? LISTS[kind] : "loads";
    const circuits = kind === "branch" ? rows : undefined;
    outage = union(outage, { ...NO_OUTAGE, [list]: [...new Set(rows)], circuits });
  });
  const ends = [cell("from"), cell("to")];
  if (ends.some(Boolean)) {
    for (const branch of outage.branches) elements.checkEnds(place, branch, ends);
    if (outage.branches.length === 0) {
      const branches = [elements.between(place, ends[0], ends[1])];
      outage = { ...outage, branches, circuits: branches };
    }
  }
  if (!outage.loads && OUTAGE_KINDS.every((kind) => outage[LISTS[kind]].length === 0)) {
    refuse(place, "this row names no element. Give it one, or remove the row");
  }
  const probability = cell("probability") ? probabilityIn(place, cell("probability")) : undefined;
  return { ...outage, name: cell("name").replace(/^'(?=[=+\-@])/, "") || undefined, probability };
}

/** The outages of a CSV file, in the order of their first rows. */
export function readOutages(
  caller: string,
  grid: Grid,
  path: string,
  encoding: string | undefined,
  notes: string[],
): OutageRows[] {
  checkLoadOptions(caller, { encoding });
  return reportingAs(caller, () => {
    const file = fileSource(path, encoding).text();
    const { rows, place } = readCsv(file, {}, findHeader);
    if (file.checkGuess) notes.push(file.checkGuess());
    if (rows.length < 2) refuse(path, rows.length === 0 ? NO_HEADER : "there is no contingency under the header");
    const [header, fields] = [rows[0], fieldsOf(rows[0])];
    for (const field of ["name", "probability", "from", "to"] as const) {
      if (fields.indexOf(field) === fields.lastIndexOf(field)) continue;
      refuse(place(header.number), `two columns both mean ${field}. Rename or remove one`);
    }
    const unread = header.cells.filter((heading, column) => heading && !fields[column]).map(quote);
    if (unread.length > 0) notes.push(`These columns of ${fileName(path)} were not read: ${someOf(unread)}.`);

    const elements = new Elements(grid);
    const outages = new Map<string | number, OutageRows>();
    for (const { number, cells } of rows.slice(1)) {
      const stray = cells.find(
        (cell, column) => cell !== "" && !header.cells[column] && column > fields.findIndex(Boolean),
      );
      if (stray !== undefined) {
        refuse(place(number), `${quote(stray)} is under no heading. Put + between the ids that share a cell`);
      }
      const row = readRow(place(number), fields, cells.map(textOf), elements);
      const key = row.name === undefined ? number : fold(row.name);
      const earlier = outages.get(key) ?? row;
      const probability = earlier.probability ?? row.probability;
      if ((row.probability ?? probability) !== probability) {
        refuse(
          place(number),
          `an earlier row gives ${quote(row.name)} the probability ${probability}. Give it only one`,
        );
      }
      outages.set(key, { ...union(earlier, earlier === row ? NO_OUTAGE : row), name: earlier.name, probability });
    }
    return [...outages.values()].map((outage) => ({ ...outage, ...tripped(grid, outage.circuits ?? []) }));
  });
}
