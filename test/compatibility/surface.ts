// Describes what a release offers: its names, the fields of its types, and the results of a fixed list of calls.
import path from "node:path";
import ts from "typescript";
import * as gridbook from "../../kernel-lib";

const ENTRY = path.join(__dirname, "..", "..", "kernel-lib", "api.ts");

/** Every exported name, with the members of each class, interface and union of words, and each function's options. */
export function declaredNames() {
  const program = ts.createProgram([ENTRY], {
    strict: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2023,
  });
  const checker = program.getTypeChecker();
  const membersOf = (type) => {
    const parts = type.isUnion() ? type.types : [type];
    return parts.flatMap((part) => {
      if (part.isStringLiteral()) return [part.value];
      if (!(part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
      const own = part
        .getProperties()
        .filter(({ declarations }) => /kernel-lib/.test(declarations?.[0]?.getSourceFile().fileName));
      return own.map(({ name }) => name).filter((name) => /^[a-z]/i.test(name));
    });
  };
  const names = {};
  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(ENTRY)))) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const members =
      symbol.flags & ts.SymbolFlags.Function
        ? checker
            .getTypeOfSymbol(symbol)
            .getCallSignatures()
            .flatMap(({ parameters }) =>
              parameters.flatMap((parameter, place) => {
                const type = checker.getTypeOfSymbol(parameter);
                const isClass = type.symbol?.flags & ts.SymbolFlags.Class;
                return isClass ? [] : membersOf(type).map((name) => `${place}.${name}`);
              }),
            )
        : membersOf(checker.getDeclaredTypeOfSymbol(symbol));
    names[exported.name] = [...new Set(members)].sort();
  }
  return names;
}

/** Calls that a user's program might make, by name. */
export function calls() {
  const g = gridbook;
  const [rbts, case9, case30, five, figure4] = ["rbts", "case9", "case30", "paper2-five-bus", "paper1-figure4"].map(
    (name) => g.loadGrid(name),
  );
  const ends = { from: 3, to: 5 };
  const measure = (grid) => ({ lolp: g.adequacy(grid, { model: "generation" }).lolp });
  return {
    grid: () => ({ ...rbts.without({ branches: [1] }).scaleLoad(1.1) }),
    islands: () => g.islands(rbts.without({ branches: [9] })),
    signalFlowMatrix: () => g.signalFlowMatrix(figure4),
    expandDeterminant: () => g.expandDeterminant(figure4, { sources: [1, 2], sinks: [3, 4, 5] }),
    pathMatrix: () => g.pathMatrix(figure4),
    reachabilityMatrix: () => g.reachabilityMatrix(figure4),
    connectivity: () => g.connectivity(figure4),
    nodeVectors: () => [...g.nodeVectors(five, ends)],
    minimalPaths: () => [...g.minimalPaths(five, ends)],
    minimalCuts: () => [...g.minimalCuts(five, ends)],
    countPaths: () => g.countPaths(five, ends),
    pathTable: () => g.pathTable(five, ends),
    reliability: () => g.reliability(five, ends),
    collapse: () => g.collapse(g.loadGrid("case_ieee30"), { tolerance: 9, outageProbability: 0.0018, repairHours: 8 }),
    busWeights: () => g.busWeights(case30),
    tearing: () => g.tearing(rbts, { overload: true }),
    capacityTable: () => g.capacityTable(rbts),
    stationShares: () => g.stationShares(rbts),
    tearingIncidence: () => g.tearingIncidence(rbts),
    tearNetwork: () => g.tearNetwork(rbts),
    "adequacy, generation": () => g.adequacy(rbts, { model: "generation", profile: g.ieeeHourlyLoad() }),
    "adequacy, transport": () => g.adequacy(rbts),
    "adequacy, DC": () => g.adequacy(rbts, { model: "dc", sheddingOrder: [3, 6, 5, 4, 2] }),
    "powerFlow, AC": () => g.powerFlow(case9, { tolerance: 1e-10, reactiveLimits: true }),
    "powerFlow, DC": () => g.powerFlow(case9, { model: "dc" }),
    optimalPowerFlow: () => g.optimalPowerFlow(case9),
    cascade: () => g.cascade(case30, { buses: [6] }),
    outageEvaluator: () => g.outageEvaluator(case30)({ branches: [10] }),
    withRatings: () => g.withRatings(case9, { multiple: 1.5 }).branches,
    importance: () => g.importance(case30, { k: 1, workers: 1 }),
    "importance, sampled": () => g.importance(case30, { k: 3, model: "dc", sample: 900, workers: 1 }),
    loadImportance: () => g.loadImportance(case30, "case30-bus-ac"),
    verifyImportance: () => g.verifyImportance(case30, "case30-bus-dc", { chunks: 1, seed: 2 }),
    topologicalImportance: () => g.topologicalImportance(case30, { measure: "betweenness" }),
    rankCorrelations: () =>
      g.rankCorrelations({
        ac: g.loadImportance(case30, "case30-bus-ac"),
        dc: g.loadImportance(case30, "case30-bus-dc"),
      }),
    checkHealth: () => g.checkHealth(g.loadGrid("case57")),
    compareVariants: () => g.compareVariants(rbts, { variants: { heavier: rbts.scaleLoad(1.1) }, measure }),
    sweepParameter: () =>
      g.sweepParameter(rbts, {
        parameter: "load",
        values: [1, 1.1],
        measure: (grid, load) => measure(grid.scaleLoad(load)),
      }),
    attempt: () => g.attempt(() => g.powerFlow(five)),
    scoreboard: () => g.scoreboard({ paper: 3 }),
  };
}

/** A result as "path: value" pairs, with the first two items and the last of each list. Sentences are only marked. */
export function outline(value, at = "", into = {}) {
  if (value instanceof gridbook.Diagram) into[at] = "a diagram";
  else if (typeof value === "string") into[at] = / /.test(value) ? "a sentence" : value;
  else if (typeof value === "bigint") into[at] = `${value}n`;
  else if (typeof value === "number") into[at] = Number.isFinite(value) ? value : String(value);
  else if (typeof value !== "object" || value === null) into[at] = value;
  else if (Array.isArray(value) && at.endsWith("notes")) into[at] = "notes";
  else {
    const skipped = (key) => Array.isArray(value) && Number(key) > 1 && Number(key) < value.length - 1;
    for (const key of Object.keys(value)) if (!skipped(key)) outline(value[key], `${at}.${key}`, into);
  }
  return into;
}
