// The words that a cell may hold for a field that is not a number: a flag, a device, or the ends of a branch.

type Words = ReadonlyMap<string, string | boolean>;

const words = (...groups: [spellings: string, value: string | boolean][]): Words =>
  new Map(groups.flatMap(([spellings, value]) => spellings.split(" ").map((word) => [word, value] as const)));

const [YES, NO] = ["1 true t yes y wahr vrai", "0 false f no n falsch faux"];
/** A dash has no letters, so its key is empty. "N/A" becomes "npera". */
const NOTHING = "none npera na nan null ";
const FLAGS = words([`${YES} on in inservice closed`, true], [`${NO} off out outofservice open`, false]);
const MARKS = words([`${YES} x`, true], [NO, false]);
const STATUS = new Map([...FLAGS, ...words(["normallyclosed nc nperc", true], ["normallyopen npero nop tie", "tie"])]);
const DEVICES = words(
  ["breaker circuitbreaker cb b recloser autorecloser", "breaker"],
  ["fuse f fused fusecutout cutout", "fuse"],
  ["switch sw s disconnect disconnector disconnectswitch ds d isolator sectionaliser sectionalizer", "switch"],
  ["loadbreakswitch lbs manualswitch remoteswitch tieswitch", "switch"],
  [`0 no false ${NOTHING}`, "none"],
);
const ENDS = words(
  ["1 true yes y x from s sending start", "from"],
  ["to r receiving end", "to"],
  ["both b bothends", "both"],
  [`0 false no n ${NOTHING}`, "none"],
);
const SIDES = words(["hv high primary", "high"], ["lv low secondary", "low"], ["from", "from"], ["to", "to"]);
const CHANGERS = words(["ratio symmetrical false 0", "ratio"], ["ideal true 1", "ideal"]);

const FLAG_PROBLEM = "is neither true nor false. Use true or false, yes or no, or 1 or 0";
const LISTS: readonly (readonly [fields: RegExp, words: Words, problem: string])[] = [
  [/Device$/, DEVICES, "is no device. Use breaker, fuse, switch or none"],
  [/^ends\./, ENDS, "is no end of a branch. Use from, to, both or none"],
  [/^tapSide$/, SIDES, "is no side of a transformer. Use hv or lv"],
  [/^tapChanger$/, CHANGERS, "is no kind of tap changer. Use ratio or ideal"],
  [/Has\.|^(?:tie|normallyOpen|currentRating|gridFo.*|fixed.*)$/, MARKS, FLAG_PROBLEM],
];
const listOf = (field: string): (typeof LISTS)[number] | undefined => LISTS.find(([fields]) => fields.test(field));

/** The value of a normalised word. A status of "normally open" gives "tie". */
export const readWord = (field: string, word: string): string | boolean | undefined =>
  (listOf(field)?.[1] ?? (field === "inService" ? STATUS : FLAGS)).get(word);

export const WORDS = {
  /** Whether a field has a list of words of its own. */
  has: (field: string): boolean => listOf(field) !== undefined,
  /** Whether "none" is one of them, and so no missing value. */
  hasNone: (field: string): boolean => readWord(field, "none") !== undefined,
  problem: (field: string): string => listOf(field)?.[2] ?? FLAG_PROBLEM,
};
