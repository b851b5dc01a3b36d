// Secure dispatch beside PyPSA's, and headroom, on one core and in CPU time. GRIDBOOK_BENCH_LARGE=1 adds PyPSA's largest case.
import { type Grid, loadGrid, optimalPowerFlow } from "gridbook";
import { alternatingRatio, inFreshProcess, type Measurement, runPython } from "./harness";
import { pglibFile } from "./pglib";

/** Each case, and the multiple of its ratings at which a secure dispatch exists. PyPSA has one rating for before and after. */
const CASES: [name: string, multiple: number][] = [
  ["case118_ieee", 1.5],
  ["case300_ieee", 6],
];
const LARGE_CASES: typeof CASES = [["case1354_pegase", 5]];
const SECURE = { model: "dc", outages: "branches" } as const;

function cpuSeconds(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** The case as PyPSA's optimisation can hold it: with linear costs, and no phase shifts or angle limits. */
function shared(name: string, multiple: number): Grid {
  const grid = loadGrid(pglibFile(`pglib_opf_${name}`));
  return grid.with({
    branches: grid.branches
      .filter(({ inService }) => inService)
      .map(({ id, from, to, x, tap, ratingMVA = 0 }) => ({ id, from, to, x, tap, ratingMVA: multiple * ratingMVA })),
    generators: grid.generators
      .filter(({ inService }) => inService)
      .map((unit) => ({ ...unit, cost: { model: "polynomial", coefficients: [priceOf(unit), 0] } })),
  });
}

function priceOf({ cost }: Grid["generators"][number]): number {
  return cost?.model === "polynomial" ? (cost.coefficients.at(-2) ?? 0) : 0;
}

function againstPypsa([name, multiple]: (typeof CASES)[number], rounds: number): Measurement[] {
  const grid = shared(name, multiple);
  const { cost, splitting, binding } = optimalPowerFlow(grid, SECURE);
  // Neither side is timed before its code has been compiled and cached.
  for (let call = 0; call < (rounds > 1 ? 20 : 0); call++) optimalPowerFlow(grid.with({}), SECURE);
  const bridges = new Set(splitting.flatMap(({ branches }) => branches));
  const input = {
    ...grid,
    generators: grid.generators.map((unit) => ({ ...unit, price: priceOf(unit) })),
    outages: grid.branches.map(({ id }) => id).filter((id) => !bridges.has(id)),
  };
  let peerCost = NaN;
  const peer = (): number => {
    const solved = runPython<{ seconds: number; cost: number }>("secure.py", input);
    peerCost = solved.cost;
    return solved.seconds;
  };
  const { value, detail } = alternatingRatio(
    peer,
    () => cpuSeconds(() => optimalPowerFlow(grid.with({}), SECURE)),
    rounds,
  );
  return [
    {
      name: `${name}, secure DC dispatch: speed over PyPSA's`,
      value,
      unit: "x",
      atLeast: 10,
      detail: `${detail}; ${binding.length} binding pairs`,
    },
    {
      name: `${name}: relative difference from PyPSA's cost`,
      value: Math.abs(cost / peerCost - 1),
      unit: "",
      atMost: 1e-6,
      correctness: true,
    },
  ];
}

/** One first call in a new process. `call` is code on `grid`, and gives a few words about its answer. */
function cold(name: string, file: string, call: string, atMost: number): Measurement[] {
  const { value, peakMB } = inFreshProcess<{ seconds: number; detail: string }>(`
    const grid = gridbook.loadGrid(${JSON.stringify(file)});
    const before = process.cpuUsage();
    const detail = (() => { ${call} })();
    const { user, system } = process.cpuUsage(before);
    return { seconds: (user + system) / 1e6, detail };`);
  return [
    { name, value: value.seconds, unit: "s", atMost, detail: value.detail },
    { name: `${name}, peak memory`, value: peakMB, unit: "MB", atMost: 1000 },
  ];
}

export async function run(): Promise<Measurement[]> {
  const pegase = pglibFile("pglib_opf_case1354_pegase");
  const secure = (model: string): string => `
    const { status, rounds, overloadMVA } = gridbook.optimalPowerFlow(grid, { model: "${model}", outages: "branches", maxSeconds: Infinity });
    return status + " in " + rounds + " rounds, with " + Math.round(overloadMVA) + " MVA of overload";`;
  // As it is, the case is so insecure that nearly every bus has none, which is soon found. Higher ratings are more work.
  const room = (multiple: number): string => `
    const branches = grid.branches.map((branch) => ({ ...branch, ratingMVA: ${multiple} * branch.ratingMVA }));
    const options = { model: "dc", outages: "branches", takenUpBy: "all", maxSeconds: Infinity };
    const { buses } = gridbook.headroom(grid.with({ branches }), options);
    return buses.filter(({ mw }) => mw > 0).length + " buses have some";`;
  return [
    ...CASES.flatMap((each) => againstPypsa(each, 3)),
    ...(process.env.GRIDBOOK_BENCH_LARGE ? LARGE_CASES.flatMap((each) => againstPypsa(each, 1)) : []),
    ...cold("PEGASE 1354, secure DC dispatch", pegase, secure("dc"), 10),
    ...cold("PEGASE 1354, secure AC dispatch", pegase, secure("ac"), 60),
    ...cold("PEGASE 1354, N-1 headroom of every bus in DC", "case1354pegase", room(1), 10),
    ...cold("The same with three times the ratings", "case1354pegase", room(3), 10),
  ];
}
