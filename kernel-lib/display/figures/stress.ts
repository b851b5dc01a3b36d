// Lays a graph out so that drawn distance follows the number of hops. It minimises the stress Σ w (|p − q| − d)² by
// stochastic gradient descent (Zheng, Pawar and Goodman 2019), with their sparse terms for a large graph.
import { seededRandom } from "../../engine/numeric/random";
import type { Neighbours } from "./plane";

const DEFAULTS = { rounds: 30, lastStep: 0.02, pivots: 80, nearHops: 3, mostNear: 40 };
/** A term's numbers: its two buses, their ideal distance, and its weight for moving each of them. */
const TERM = 5;

export interface Embedding {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly stress: number;
}

/** The hops from one bus to each. Buses of other islands keep a moderate distance. */
export function hopsFrom(neighbours: Neighbours, start: number): Float32Array {
  const hops = new Float32Array(neighbours.length).fill(-1);
  const queue = [start];
  hops[start] = 0;
  for (let head = 0; head < queue.length; head++) {
    const bus = queue[head];
    for (const next of neighbours[bus]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[bus] + 1;
      queue.push(next);
    }
  }
  if (queue.length === hops.length) return hops;
  return hops.map((count) => (count < 0 ? 1 + Math.sqrt(hops.length) : count));
}

class Terms {
  readonly numbers: Float32Array;
  count = 0;

  constructor(most: number) {
    this.numbers = new Float32Array(TERM * most);
  }

  /** Adds a term at a random place, which leaves the list shuffled. `b` stands for `times` buses, or moves too if that is 0. */
  add(a: number, b: number, hops: number, times: number, random: number): void {
    const { numbers } = this;
    const end = TERM * this.count++;
    const at = TERM * Math.floor(random * this.count);
    for (let k = 0; k < TERM; k++) numbers[end + k] = numbers[at + k];
    numbers[at] = a;
    numbers[at + 1] = b;
    numbers[at + 2] = hops;
    numbers[at + 3] = (times || 1) / (hops * hops);
    numbers[at + 4] = times > 0 ? 0 : 1 / (hops * hops);
  }
}

/** A term for every pair of buses. `hops` has a row for each bus. */
export function allTerms(hops: readonly Float32Array[]): Float32Array {
  const random = seededRandom(0);
  const terms = new Terms((hops.length * (hops.length - 1)) / 2);
  for (let a = 0; a < hops.length; a++) for (let b = 0; b < a; b++) terms.add(a, b, hops[a][b], 0, random());
  return terms.numbers;
}

/** Terms between near buses, and from each bus to some pivots. A pivot stands for the buses that are nearest to it. */
export function sparseTerms(neighbours: Neighbours): Float32Array {
  const n = neighbours.length;
  const random = seededRandom(0);
  const terms = new Terms(n * (DEFAULTS.pivots + DEFAULTS.mostNear) + neighbours.flat().length);

  const pivots: { bus: number; hops: Float32Array }[] = [];
  const [nearest, region] = [new Float32Array(n).fill(Infinity), new Int32Array(n)];
  for (let bus = 0; pivots.length < DEFAULTS.pivots;) {
    const hops = hopsFrom(neighbours, bus);
    pivots.push({ bus, hops });
    // The next pivot is the bus that is farthest from all so far.
    for (let i = 0; i < n; i++) {
      if (hops[i] < nearest[i]) [nearest[i], region[i]] = [hops[i], pivots.length - 1];
    }
    for (let i = 0; i < n; i++) if (nearest[i] > nearest[bus]) bus = i;
  }
  pivots.forEach(({ bus, hops }, pivot) => {
    // By distance from the pivot, how many of its region's buses are no farther than that.
    const within = new Int32Array(n + 2);
    for (let i = 0; i < n; i++) if (region[i] === pivot) within[Math.floor(hops[i])]++;
    for (let d = 1; d < within.length; d++) within[d] += within[d - 1];
    for (let i = 0; i < n; i++) if (hops[i] > 1) terms.add(i, bus, hops[i], within[hops[i] >> 1], random());
  });

  const [seenFrom, depth] = [new Int32Array(n).fill(-1), new Int32Array(n)];
  for (let a = 0; a < n; a++) {
    const queue = [a];
    [seenFrom[a], depth[a]] = [a, 0];
    for (let head = 0; head < queue.length && depth[queue[head]] < DEFAULTS.nearHops; head++) {
      for (const b of neighbours[queue[head]]) {
        if (seenFrom[b] === a || (head > 0 && queue.length > DEFAULTS.mostNear)) continue;
        seenFrom[b] = a;
        depth[b] = depth[queue[head]] + 1;
        queue.push(b);
        if (b > a) terms.add(a, b, depth[b], 0, random());
      }
    }
  }
  return terms.numbers.subarray(0, TERM * terms.count);
}

/** Moves the ends of each term towards their ideal distance, and returns the stress that it met. */
function descend(terms: Float32Array, x: Float64Array, y: Float64Array, step: number): number {
  let stress = 0;
  for (let at = 0; at < terms.length; at += TERM) {
    const a = terms[at] | 0;
    const b = terms[at + 1] | 0;
    const dx = x[a] - x[b];
    const dy = y[a] - y[b];
    const length = Math.sqrt(dx * dx + dy * dy) + 1e-9;
    const excess = length - terms[at + 2];
    const pull = excess / (2 * length);
    const pullA = Math.min(1, terms[at + 3] * step) * pull;
    const pullB = Math.min(1, terms[at + 4] * step) * pull;
    stress += terms[at + 3] * excess * excess;
    x[a] -= pullA * dx;
    y[a] -= pullA * dy;
    x[b] += pullB * dx;
    y[b] += pullB * dy;
  }
  return stress;
}

export function minimiseStress(n: number, terms: Float32Array, seed: number): Embedding {
  const random = seededRandom(seed);
  const [x, y] = [0, 1].map(() => Float64Array.from({ length: n }, random));
  let firstStep = 1;
  for (let at = 0; at < terms.length; at += TERM) firstStep = Math.max(firstStep, 1 / terms[at + 3]);
  let stress = 0;
  for (let round = 0; round < DEFAULTS.rounds; round++) {
    stress = descend(terms, x, y, firstStep * (DEFAULTS.lastStep / firstStep) ** (round / (DEFAULTS.rounds - 1)));
  }
  return { x, y, stress };
}

/** The stress of the terms between one bus and every other, which are `hops` away. */
export function stressAt({ x, y }: Embedding, bus: number, hops: Float32Array): number {
  let total = 0;
  for (let b = 0; b < x.length; b++) {
    if (b === bus) continue;
    const stretch = Math.sqrt((x[bus] - x[b]) * (x[bus] - x[b]) + (y[bus] - y[b]) * (y[bus] - y[b])) / hops[b] - 1;
    total += stretch * stretch;
  }
  return total;
}
