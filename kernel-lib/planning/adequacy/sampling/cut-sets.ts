// Enumerates each bus's cut sets: the outages that together curtail it markedly more than they do apart. In the hardest
// hour of each window it solves every single outage, the subsets of the lines and units at each bus, and every pair. None
// of those is dropped for being improbable. Cut sets of higher order come from a search through heavy random outages, and
// then from solving the larger sets of outages, the likeliest first.
//
// Where the grid is too large for all of that, the result says how probable the likeliest untried outages are.
import { seededRandom } from "../../../engine/numeric/random";
import { sum } from "../../../engine/numeric/statistics";
import { topology } from "../../../grid/topology";
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { outageProbability } from "../system/components";
import type { Window, Windows } from "./windows";

/** The counted effort that each stage may take. */
const WORK = { singles: 6e9, stations: 1e9, pairs: 4e9, seriesPairs: 5e8, random: 3e8, larger: 3e8 };
/** The pairs are left to the sample if even those of this probability could not all be solved. */
const SAMPLED_PROBABILITY = 1e-5;
/** Larger sets are solved down to this share of the probability of the cut sets that are known. */
const NEGLIGIBLE_SHARE = 3e-4;
/** The most cut sets that are looked for among the elements at one bus. */
const MOST_AT_STATION = 12;
/** In a random trial, each component is out with a probability up to `share`, and at most `count` are, on average. */
const RANDOM = { trials: 300, share: 0.5, count: 20 };
const LEAST_MW = 1e-4;

/** Places in the system's components. */
type Outages = readonly number[];

export interface CutSet {
  /** Out together. There are none if the window's hardest hour curtails load by itself. */
  readonly members: Outages;
  readonly window: Window;
  /** That of the outages and of an hour in the window. */
  readonly probability: number;
  /** By bus that it is a cut set of: the share of its demand that is lost in the window's hardest hour. */
  readonly losses: ReadonlyMap<number, number>;
}

export interface CutSets {
  readonly list: readonly CutSet[];
  /** No single outage or pair that was left untried is more probable than this. */
  readonly unsearched: number;
}

/** One solve: by bus, the share of its demand that is curtailed, and the MW beyond the system's lack of capacity. */
interface Outcome {
  readonly losses: ReadonlyMap<number, number>;
  readonly networkMW: number;
}

const NO_LOSS: Outcome = { losses: new Map(), networkMW: 0 };

/** Whether a bus loses markedly more than it did: half as much again, or half of what it had left. */
const isWorse = (loss: number, before: number): boolean =>
  loss > before + 1e-6 && loss >= Math.min(1.5 * before, (1 + before) / 2);

/** `report` takes the share done. */
export function findCutSets(
  problem: Problem,
  dispatch: Dispatch,
  { whole, byPlan, bySeries, curtailed }: Windows,
  report: (share: number) => void,
): CutSets {
  // The hours of the plans make up the period, so those windows stand for the whole one.
  const covering = byPlan.length > 0 ? byPlan : [whole];
  const windows = [...covering, ...(curtailed ? [curtailed] : []), ...bySeries];
  const search = new Search(problem, dispatch, report);
  const untriedSingle = search.singles(windows);
  search.stations(windows);
  const untriedPair = search.pairs(covering, WORK.pairs);
  search.pairs(bySeries, WORK.seriesPairs);
  search.random(windows);
  search.larger(covering);
  return {
    list: withoutRepeats(search.found(), covering, new Set(bySeries)),
    unsearched: Math.max(untriedSingle, untriedPair),
  };
}

/** A series' window keeps a cut set only for the buses that it curtails markedly more there than in the covering windows. */
function withoutRepeats(sets: readonly CutSet[], covering: readonly Window[], bySeries: ReadonlySet<Window>): CutSet[] {
  const known = new Map<string, CutSet[]>();
  for (const set of sets.filter(({ window }) => covering.includes(window)))
    known.set(set.members.join(), [...(known.get(set.members.join()) ?? []), set]);
  return sets.flatMap((set) => {
    if (!bySeries.has(set.window)) return [set];
    const same = known.get(set.members.join())?.find(({ window }) => window.rank.has(set.window.hours[0]));
    const losses = new Map([...set.losses].filter(([bus, loss]) => isWorse(loss, same?.losses.get(bus) ?? 0)));
    return losses.size > 0 ? [{ ...set, losses }] : [];
  });
}

class Search {
  /** By component: its outage probability. */
  private readonly down: number[];
  private readonly failing: number[];
  private readonly states: Uint16Array;
  /** By window: the cut sets by their members, and the outcomes of no outage (at -1) and of each single one. */
  private readonly cutSets = new Map<Window, Map<string, CutSet>>();
  private readonly known = new Map<Window, Map<number, Outcome>>();
  private readonly firstWork: number;
  private solves = 0;

  constructor(
    private readonly problem: Problem,
    private readonly dispatch: Dispatch,
    private readonly report: (share: number) => void,
  ) {
    this.down = problem.system.components.map(outageProbability);
    this.failing = [...this.down.keys()].filter((k) => this.down[k] > 0);
    this.states = new Uint16Array(this.down.length);
    dispatch.reset();
    this.firstWork = dispatch.work;
  }

  found(): CutSet[] {
    return [...this.cutSets.values()].flatMap((own) => [...own.values()]);
  }

  /** Returns the probability of the likeliest that it had no time for. The network's come first in each window. */
  singles(windows: readonly Window[]): number {
    const isSpent = this.budget(WORK.singles);
    let untried = 0;
    for (const window of windows) this.keep(window, [], this.solve(window, []), []);
    for (const window of windows) {
      for (const k of this.failing) {
        if (isSpent()) untried = Math.max(untried, this.down[k] * window.share);
        else this.keep(window, [k], this.solve(window, [k]), [this.solve(window, [])]);
      }
    }
    return untried;
  }

  /** The outage of everything at a load bus, which needs no solve, and its minimal subsets that curtail that bus. */
  stations(windows: readonly Window[]): void {
    const isSpent = this.budget(WORK.stations);
    const { grid, components, links, peakMW } = this.problem.system;
    const { from, to, unitBus } = topology(grid);
    const busesOf = (kind: string, row: number): number[] => {
      if (kind === "dcLine") return links.flatMap((link) => (link.row === row ? [link.from, link.to] : []));
      return kind === "branch" ? [from[row], to[row]] : kind === "generator" ? [unitBus[row]] : [];
    };
    const atBus = grid.buses.map((): number[] => []);
    for (const k of this.failing) for (const bus of busesOf(components[k].kind, components[k].row)) atBus[bus].push(k);
    const loadBuses = [...atBus.keys()].filter((bus) => peakMW[bus] > 0 && this.problem.rule.model !== "generation");

    for (const window of windows) {
      const { branches = [], generators = [] } = window.planned ?? {};
      const isPlanned = (k: number): boolean =>
        components[k].kind === "branch"
          ? branches.includes(components[k].row)
          : components[k].kind === "generator" && generators.includes(components[k].row);
      const touched = new Set([
        ...branches.flatMap((row) => [from[row], to[row]]),
        ...generators.map((row) => unitBus[row]),
      ]);
      for (const bus of loadBuses) {
        const members = atBus[bus].filter((k) => !isPlanned(k));
        if (!isSpent()) this.subsets(window, members, bus);
        else if (window === windows[0] || touched.has(bus)) this.add(window, members, new Map([[bus, 1]]));
      }
    }
  }

  /** Solves the pairs down to the least probability that the work allows, and returns that: 0 if it solved all. */
  pairs(windows: readonly Window[], work: number): number {
    const { down, failing, dispatch } = this;
    const affordable = (work * this.solves) / (dispatch.work - this.firstWork);
    const descending = failing.map((k) => down[k]).sort((a, b) => b - a);
    const countAbove = (least: number): number => {
      let count = 0;
      for (const { share } of windows) {
        for (let i = 0, j = descending.length - 1; i < j;) {
          if (descending[i] * descending[j] * share >= least) count += j - i++;
          else j--;
        }
      }
      return count;
    };
    let least = 0;
    if (countAbove(0) > affordable) for (least = Number.EPSILON; countAbove(least) > affordable;) least *= 2;
    if (least > SAMPLED_PROBABILITY) return least;

    for (const window of windows) {
      for (const [place, first] of failing.entries()) {
        for (const second of failing.slice(place + 1)) {
          if (down[first] * down[second] * window.share < least) continue;
          const outcome = this.solve(window, [first, second]);
          if (outcome === NO_LOSS) continue;
          const apart = [[], [first], [second]].map((some) => this.solve(window, some));
          this.keep(window, [first, second], outcome, apart);
        }
      }
    }
    return least;
  }

  /** Cut sets of any order that are due to the network. The trials are the same for every seed. */
  random(windows: readonly Window[]): void {
    const isSpent = this.budget(WORK.random);
    const random = seededRandom(0);
    const mostShare = Math.min(RANDOM.share, RANDOM.count / this.failing.length);
    const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
    for (let trial = 0; trial < RANDOM.trials && !isSpent(); trial++) {
      const window = trial % 2 ? pick(windows) : windows[0];
      const share = mostShare * random();
      const out = new Set(this.failing.filter(() => random() < share));
      for (const { members } of this.cutSets.get(window)?.values() ?? [])
        if (members.every((k) => out.has(k))) out.delete(pick(members));
      const intact = this.solve(window, []);
      const worseBuses = ({ losses, networkMW }: Outcome): number[] =>
        networkMW > intact.networkMW + LEAST_MW ? [...this.worse(losses, [intact]).keys()] : [];
      const bus = pick(worseBuses(this.solve(window, [...out])));
      if (bus === undefined) continue;
      const members = this.minimal([...out], (some) => worseBuses(this.solve(window, some)).includes(bus));
      this.keep(window, members, this.solve(window, members), [intact], bus);
    }
  }

  /** The sets of three or more outages that the network makes worse, a tenfold range of probability at a time. */
  larger(windows: readonly Window[]): void {
    const { down } = this;
    const isSpent = this.budget(WORK.larger);
    const descending = this.failing.toSorted((a, b) => down[b] - down[a]);
    const consider = (window: Window, members: Outages): void => {
      const outcome = this.solve(window, members);
      if (outcome.networkMW <= this.solve(window, []).networkMW + LEAST_MW) return;
      const fewer = members.map((member) =>
        this.solve(
          window,
          members.filter((k) => k !== member),
        ),
      );
      this.keep(
        window,
        members.toSorted((a, b) => a - b),
        outcome,
        fewer,
      );
    };
    const extend = (window: Window, some: Outages, from: number, probability: number, least: number): void => {
      for (let place = from; place < descending.length && !isSpent(); place++) {
        const [members, joint] = [[...some, descending[place]], probability * down[descending[place]]];
        if (joint < least) return;
        if (members.length > 2 && joint < 10 * least) consider(window, members);
        extend(window, members, place + 1, joint, least);
      }
    };
    const rarest = descending.reduce((product, k) => product * down[k], 1 / this.problem.system.period.hours);
    for (let least = 0.1; !isSpent() && least > 0; least /= 10) {
      for (const window of windows) extend(window, [], 0, window.share, least);
      if (least <= Math.max(rarest, NEGLIGIBLE_SHARE * sum(this.found().map(({ probability }) => probability)))) return;
    }
  }

  /** Each minimal cut set lacks a member of the one before, so the search goes on without each member in turn. */
  private subsets(window: Window, all: Outages, bus: number): void {
    const intact = this.solve(window, []);
    const curtails = (some: Outages): boolean => this.worse(this.solve(window, some).losses, [intact]).has(bus);
    const [open, sets] = [[all], [] as Outages[]];
    for (let place = 0; place < open.length && place < MOST_AT_STATION ** 2 && sets.length < MOST_AT_STATION; place++) {
      const left = open[place];
      let members = sets.find((set) => set.every((k) => left.includes(k)));
      if (!members && curtails(left)) sets.push((members = this.minimal(left, curtails)));
      for (const k of members ?? []) open.push(left.filter((other) => other !== k));
    }
    const outcomes = sets.map((members) => this.solve(window, members));
    sets.forEach((members, i) => this.keep(window, members, outcomes[i], [intact], bus));
    if (sets.length > 0) this.keep(window, all, this.solve(window, all), outcomes, bus);
  }

  /** Drops each member in turn if the rest still pass the test. The least probable go first, which leaves a likely set. */
  private minimal(members: Outages, test: (some: Outages) => boolean): Outages {
    let rest = members;
    for (const member of members.toSorted((a, b) => this.down[a] - this.down[b])) {
      const fewer = rest.filter((other) => other !== member);
      if (test(fewer)) rest = fewer;
    }
    return rest;
  }

  private worse(losses: Outcome["losses"], others: readonly Outcome[]): Map<number, number> {
    const before = (bus: number): number => Math.max(0, ...others.map((other) => other.losses.get(bus) ?? 0));
    return new Map([...losses].filter(([bus, loss]) => isWorse(loss, before(bus))));
  }

  /** Keeps the outages as a cut set of the buses, or of the one `bus`, that they curtail more than the `others` do. */
  private keep(window: Window, members: Outages, { losses }: Outcome, others: readonly Outcome[], bus?: number): void {
    const own = [...this.worse(losses, others)].filter(([each]) => bus === undefined || each === bus);
    if (own.length > 0) this.add(window, members, new Map(own));
  }

  private add(window: Window, members: Outages, losses: CutSet["losses"]): void {
    const own = this.cutSets.get(window) ?? new Map<string, CutSet>();
    const key = members.join();
    const probability = members.reduce((product, k) => product * this.down[k], window.share);
    if (probability > 0)
      own.set(key, { members, window, probability, losses: new Map([...(own.get(key)?.losses ?? []), ...losses]) });
    this.cutSets.set(window, own);
  }

  /** The window's hardest hour at the highest load step, with these components in their worst states. */
  private solve(window: Window, outages: Outages): Outcome {
    const { states, dispatch } = this;
    const { components, loadSteps } = this.problem.system;
    if (!this.known.has(window)) this.known.set(window, new Map());
    const known = outages.length <= 1 ? this.known.get(window) : undefined;
    let outcome = known?.get(outages[0] ?? -1);
    if (outcome) return outcome;

    for (const k of outages) states[k] = components[k].available.length - 1;
    dispatch.setState(states);
    const mw = dispatch.solve(window.hours[0], loadSteps[loadSteps.length - 1].scale);
    for (const k of outages) states[k] = 0;
    outcome = NO_LOSS;
    if (mw > 0) {
      const { demandMW, supplyMW } = dispatch.balance;
      const losses = new Map<number, number>();
      for (let bus = 0; bus < demandMW.length; bus++)
        if (dispatch.curtailment[bus] > 0) losses.set(bus, Math.min(1, dispatch.curtailment[bus] / demandMW[bus]));
      outcome = { losses, networkMW: mw - Math.max(0, sum(demandMW) - sum(supplyMW)) };
    }
    known?.set(outages[0] ?? -1, outcome);
    if (++this.solves % 16 === 0) this.report((dispatch.work - this.firstWork) / sum(Object.values(WORK)));
    return outcome;
  }

  /** Returns a function that says whether so much work has been done since this call. */
  private budget(work: number): () => boolean {
    const last = this.dispatch.work + work;
    return () => this.dispatch.work >= last;
  }
}
