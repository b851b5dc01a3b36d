// The data of a branch that the user draws. It is borrowed from a branch that the grid already has.
import type { Branch, BranchInput, Bus, Grid } from "../../../grid";

/** What any similar branch would share. */
const TYPICAL = [
  "r",
  "x",
  "b",
  "ratingMVA",
  "shortTermRatingMVA",
  "emergencyRatingMVA",
  "postOutageRatingMVA",
  "availability",
  "outageProbability",
  "failuresPerYear",
  "repairHours",
] as const;
/** What only a second circuit on the same route shares. */
const PARALLEL = ["directed", "tap", "shift", "gFrom", "bFrom", "gTo", "bTo", "minAngle", "maxAngle"] as const;

function fieldsOf(branch: Branch, names: readonly (keyof Branch)[]): Partial<Branch> {
  const stated = names.filter((name) => branch[name] !== undefined && branch[name] !== false);
  return Object.fromEntries(stated.map((name) => [name, branch[name]]));
}

/**
 * A copy of a branch that already joins the two buses. Failing that, it takes the data of the branch of median reactance,
 * among those that join the same voltage levels, and among those at either bus if there are any.
 */
export function newBranch(grid: Grid, from: Bus, to: Bus): { branch: BranchInput; like: Branch | undefined } {
  const [twin] = grid.branchesBetween(from.id, to.id);
  if (twin)
    return { branch: { from: twin.from, to: twin.to, ...fieldsOf(twin, [...TYPICAL, ...PARALLEL]) }, like: twin };

  const levels = (...ends: Bus[]): string => String(ends.map(({ baseKV }) => baseKV).sort());
  const preferences: ((branch: Branch) => boolean)[] = [
    ({ x }) => x === undefined || x > 0,
    (branch) => levels(grid.bus(branch.from), grid.bus(branch.to)) === levels(from, to),
    (branch) => [from.id, to.id].some((id) => id === branch.from || id === branch.to),
  ];
  const candidates = preferences.reduce((list, holds) => (list.some(holds) ? list.filter(holds) : list), grid.branches);
  const like = candidates.toSorted((a, b) => (a.x ?? 0) - (b.x ?? 0)).at(candidates.length >> 1);
  return { branch: { from: from.id, to: to.id, ...(like && fieldsOf(like, TYPICAL)) }, like };
}
