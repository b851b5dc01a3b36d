import path from "node:path";
import { Grid } from "../../kernel-lib/grid";
import { seededRandom } from "../../kernel-lib/engine/numeric/random";

/** The path of a file under test/fixtures. */
export const fixture = (...parts) => path.join(__dirname, "..", "fixtures", ...parts);

/** Seeded dice: `real()` in [0, 1), `int(low, high)` with both ends, and `shuffle(list)`. */
export function dice(seed) {
  const real = seededRandom(seed);
  const int = (low, high) => low + Math.floor(real() * (high - low + 1));
  const shuffle = (list) =>
    list
      .map((item) => [real(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  return { real, int, shuffle };
}

/** A random multigraph on buses 1 to n, which may have parallel branches, self-loops, one-way branches and islands. */
export function randomMultigraph(seed, { maxBuses = 6, maxBranches = 10, directedShare = 0 } = {}) {
  const { real, int } = dice(seed);
  const n = int(2, maxBuses);
  return new Grid({
    name: `random ${seed}`,
    buses: Array.from({ length: n }, (_, i) => ({ id: i + 1 })),
    branches: Array.from({ length: int(Math.min(n - 1, maxBranches), maxBranches) }, () => {
      const from = int(1, n);
      const to = real() < 0.05 ? from : ((from + int(0, n - 2)) % n) + 1;
      return { from, to, directed: real() < directedShare, availability: int(50, 99) / 100 };
    }),
  });
}

/** A lattice of buses numbered from 1, row by row. */
export function lattice(rows, columns) {
  const branches = [];
  for (let bus = 1; bus <= rows * columns; bus++) {
    if (bus % columns !== 0) branches.push({ from: bus, to: bus + 1 });
    if (bus + columns <= rows * columns) branches.push({ from: bus, to: bus + columns });
  }
  return new Grid({ name: `${rows} x ${columns} lattice`, branches });
}

/** The same grid with its rows in another order. */
export function shuffled(grid, seed) {
  const { shuffle } = dice(seed);
  return grid.with({
    buses: shuffle(grid.buses),
    branches: shuffle(grid.branches),
    generators: shuffle(grid.generators),
  });
}
