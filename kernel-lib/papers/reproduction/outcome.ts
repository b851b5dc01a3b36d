// One plain line for each paper: whether it is reproduced, and why.
import type { ScoreboardEntry, Verdict } from "./verdict";

/** How far one paper is reproduced. */
export interface PaperOutcome {
  /** From 1 to 5. */
  readonly paper: number;
  /** A short name for its method. */
  readonly title: string;
  /**
   * "reproduced" if every value matches or is an erratum, "not reproduced" if no test matches, and otherwise
   * "partly reproduced".
   */
  readonly outcome: "reproduced" | "partly reproduced" | "not reproduced";
  /** The values whose role is "test", less those whose input is not published. */
  readonly tests: number;
  /** How many of those match. */
  readonly matches: number;
  /** The outcome and its reasons, in one line. */
  readonly summary: string;
}

/** What a reader should know of each paper beside its counts. */
const PAPERS = [
  { title: "Connectivity", caveat: "Its networks were recovered from its printed paths." },
  { title: "Minimal paths", caveat: "Its networks were recovered from its tables." },
  { title: "Collapse by OBDD", caveat: "Its tolerance is never printed, and was recovered from two counts." },
  {
    title: "Network tearing",
    caveat: "Its later routes had to be fitted, and its AC column rests on rules that it does not give.",
  },
  {
    title: "AC importance",
    caveat: "It does not define where load is shed, or publish the ratings of two of its three grids.",
  },
];

export const isTest = ({ role, verdict }: ScoreboardEntry): boolean =>
  role === "test" && verdict !== "input not published";

export function outcomeOf(paper: number, entries: readonly ScoreboardEntry[]): PaperOutcome {
  const { title, caveat } = PAPERS[paper - 1];
  const tests = entries.filter(isTest);
  const count = (wanted: Verdict): number => tests.filter(({ verdict }) => verdict === wanted).length;
  const [matches, errata] = [count("matches"), count("erratum")];
  const whole = entries.every(({ verdict }) => verdict === "matches" || verdict === "erratum");
  const outcome = matches === 0 ? "not reproduced" : whole ? "reproduced" : "partly reproduced";
  const score = `${matches} of ${tests.length} tests ${matches === 1 ? "matches" : "match"}`;
  const slips = errata > 0 ? `, and in ${errata} the paper contradicts its own data` : "";
  const summary = `Paper ${paper}, ${title}, is ${outcome}: ${score}${slips}. ${caveat}`;
  return { paper, title, outcome, tests: tests.length, matches, summary };
}
