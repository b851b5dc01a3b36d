// Reads a PSS/E RAW file. The case is taken as it was saved: taps, switched shunts and converters stay where they are.
import { stemOf } from "../../core/files";
import type { Grid } from "../../grid/grid";
import { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { endShunts } from "../foreign/transformer";
import type { TextFile } from "../place";
import { addTwoTerminalDc, addVscDc } from "./dc-lines";
import { busAt, circuitId, isOn, ratingsOf } from "./fields";
import { readSections, type RawCase } from "./sections";
import { addTransformers } from "./transformers";

const BUS_TYPES = ["pq", "pv", "reference", "isolated"] as const;

export function readPsse(file: TextFile): Grid {
  const notes: string[] = [];
  const raw = readSections(file, notes);
  const builder = new GridBuilder(raw.baseMVA);
  for (const [entry] of raw.records("bus")) addBus(builder, entry);
  for (const [entry] of raw.records("load")) addLoad(builder, entry);
  for (const [entry] of raw.records("fixed shunt")) {
    const bus = busAt(builder, entry, "I");
    if (isOn(entry, "STATUS")) builder.addDemand(bus, fixedShunt(entry));
  }
  for (const [entry] of raw.records("switched shunt")) addSwitchedShunt(builder, entry);
  for (const [entry] of raw.records("generator")) addGenerator(builder, entry);
  for (const [entry] of raw.records("branch")) addLine(builder, entry, raw);
  for (const [entry] of raw.records("system switching device")) {
    const inService = entry.code("STAT", [0, 1, 2], 1) > 0;
    builder.addBranch(entry, {
      ...branchOf(builder, entry, raw),
      inService,
      r: 0,
      x: entry.number("X", 0.0001),
      fromDevice: entry.number("STYPE", 1) === 2 ? "breaker" : "switch",
      tie: (!inService && entry.number("NSTAT", 1) === 0) || undefined,
    });
  }
  addTransformers(builder, raw);
  for (const record of raw.records("two-terminal DC")) addTwoTerminalDc(builder, record);
  for (const record of raw.records("VSC DC")) addVscDc(builder, record);
  keepTheRest(builder, raw, notes);
  const source = `PSS/E RAW version ${raw.version}${raw.title && `: ${raw.title}`}`;
  return builder.finish(file.path, { name: stemOf(file.path), source }, notes);
}

const fixedShunt = (entry: Entry): { shuntMW: number; shuntMVAr: number } => ({
  shuntMW: entry.number("GL", 0),
  shuntMVAr: entry.number("BL", 0),
});

function addBus(builder: GridBuilder, entry: Entry): void {
  const bus = builder.add("bus", entry, {
    id: entry.positive("I"),
    name: entry.text("NAME"),
    type: BUS_TYPES[entry.code("IDE", [1, 2, 3, 4], 1) - 1],
    baseKV: entry.number("BASKV", 0) || undefined,
    area: entry.number("AREA", 1),
    zone: entry.number("ZONE", 1),
    vm: entry.number("VM", 1),
    va: entry.number("VA", 0),
    maxVm: entry.optional("NVHI"),
    minVm: entry.optional("NVLO"),
  });
  builder.addDemand(bus, fixedShunt(entry));
}

/** A load draws PL + IP V + YP V², and QL + IQ V − YQ V². */
function addLoad(builder: GridBuilder, entry: Entry): void {
  const bus = busAt(builder, entry, "I");
  if (!isOn(entry, "STATUS"))
    return builder.remark("These loads are out of service, and were left out", circuitId(entry, "I"));
  const [pl, ql, ip, iq, yp, yq] = ["PL", "QL", "IP", "IQ", "YP", "YQ"].map((name) => entry.number(name, 0));
  const [dp, dq] = ["DGENP", "DGENQ"].map((name) => (entry.number("DGENM", 0) === 1 ? entry.number(name, 0) : 0));
  const vm = bus.vm || 1;
  builder.addDemand(bus, { loadMW: pl + ip * vm - dp, loadMVAr: ql + iq * vm - dq, shuntMW: yp, shuntMVAr: yq });
  if (ip || iq) builder.leaveOut("constant-current loads", entry, "They draw the power of their bus's saved voltage");
  if (yp || yq) builder.remark("Constant-admittance load is part of the shunt, not the load, of these buses", bus.id);
  if (dp || dq) builder.remark("Distributed generation was subtracted from the load of these buses", bus.id);
}

function addSwitchedShunt(builder: GridBuilder, entry: Entry): void {
  const bus = busAt(builder, entry, "I");
  if (!isOn(entry, "STAT")) return;
  builder.addDemand(bus, { shuntMVAr: entry.number("BINIT", 0) });
  if (entry.number("MODSW", 1) !== 0) builder.leaveOut("switched shunt controls", entry, "The shunts stay at BINIT");
}

function addGenerator(builder: GridBuilder, entry: Entry): void {
  const bus = busAt(builder, entry, "I");
  const unit = builder.add("generator", entry, {
    id: circuitId(entry, "I"),
    bus: bus.id,
    inService: isOn(entry, "STAT"),
    mw: entry.number("PG", 0),
    mvar: entry.number("QG", 0),
    minMW: entry.number("PB", -9999),
    maxMW: entry.number("PT", 9999),
    minMVAr: entry.number("QB", -9999),
    maxMVAr: entry.number("QT", 9999),
    vm: entry.number("VS", 1),
    baseMVA: entry.number("MBASE", builder.baseMVA),
  });
  // Any mode but 0 marks a renewable or infeed machine. It follows the grid, unless the file makes it the swing machine.
  const mode = entry.number("WMOD", 0);
  if (mode !== 0 && bus.type !== "reference") unit.gridForming = false;
  // Its reactive range (2), or its fixed reactive output (3), follows from its power factor.
  if (mode === 2 || mode === 3) {
    const factor = entry.number("WPF", 1);
    if (factor === 0 || Math.abs(factor) > 1) entry.refuse(`WPF must be a power factor, not ${factor}`);
    const mvar = (entry.number("PG", 0) * Math.sqrt(1 - factor ** 2)) / factor;
    const [minMVAr, maxMVAr] = mode === 2 ? [-Math.abs(mvar), Math.abs(mvar)] : [mvar, mvar];
    Object.assign(unit, { minMVAr, maxMVAr }, mode === 3 && { mvar });
  }
  if (!unit.inService) return;
  if (unit.maxMW === 9999) builder.remark("These units have PSS/E's default capacity of 9,999 MW", unit.id);
  if (bus.type === "pq") builder.remark("These units are at buses of type 1, and inject their PG and QG", unit.id);
  if (bus.type === "pv" && ![0, bus.id].includes(entry.number("IREG", 0))) {
    unit.vm = bus.vm;
    builder.leaveOut("remote voltage controls", entry, "Those units hold their own bus at its saved voltage");
  }
  if (entry.number("RT", 0) || entry.number("XT", 0))
    builder.leaveOut("step-up transformers in generator records", entry);
}

function branchOf(builder: GridBuilder, entry: Entry, raw: RawCase): Parameters<GridBuilder["addBranch"]>[1] {
  return {
    id: circuitId(entry, "I", "J"),
    name: entry.text("NAME"),
    from: busAt(builder, entry, "I").id,
    to: busAt(builder, entry, "J").id,
    ...ratingsOf(entry, "RATE", raw.byCurrent.lines),
  };
}

function addLine(builder: GridBuilder, entry: Entry, raw: RawCase): void {
  const [r, b, gi, bi, gj, bj] = ["R", "B", "GI", "BI", "GJ", "BJ"].map((name) => entry.number(name, 0));
  builder.addBranch(entry, {
    ...branchOf(builder, entry, raw),
    inService: isOn(entry, "ST"),
    r,
    x: entry.number("X"),
    b,
    ...endShunts([gi, bi], [gj, bj]),
  });
}

function keepTheRest(builder: GridBuilder, raw: RawCase, notes: string[]): void {
  const equipment = [
    ["multi-terminal DC", "multi-terminal DC lines", "MDC"],
    ["FACTS device", "FACTS devices", "MODE"],
    ["GNE device", "GNE devices", "STAT"],
    ["induction machine", "induction machines", "STAT"],
  ] as const;
  for (const [section, table, status] of equipment) {
    for (const record of raw.records(section)) {
      if (record[0].number(status, 1) === 0)
        builder.remark(`These ${table} are out of service, and were left out`, String(record[0].cells[0]));
      else for (const entry of record) builder.leaveOut(table, entry);
    }
  }
  for (const [entry] of raw.records("substation"))
    builder.leaveOut("node-breaker substations", entry, "Each bus is taken as one node");
  for (const [entry] of raw.records("multi-section line"))
    builder.leaveOut("multi-section line groups", entry, "Each section is a branch of its own");
  if (raw.records("area").some(([area]) => area.number("ISW", 0) !== 0))
    notes.push("Area interchange is not controlled: the slack bus takes up the whole imbalance.");
}
