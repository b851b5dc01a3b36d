import assert from "node:assert/strict";
import { test } from "node:test";
import { gridReading, loadGrid } from "../../kernel-lib/formats";
import { assertClose } from "../support/assert";
import { fixture } from "../support/grids";
import { scratchFolder } from "./support";

const sample = (name, options) => loadGrid(fixture("tables", name), options);
const folder = (files, options) => loadGrid(scratchFolder(files), options);
const onto = (grid, files, options) => loadGrid([grid, scratchFolder(files)], options);
const column = (list, field) => list.map((element) => element[field]);
const has = (element, fields) => {
  for (const [field, value] of Object.entries(fields)) {
    if (typeof value === "number") assertClose(element[field], value, 1e-6, field);
    else assert.deepEqual(element[field], value, field);
  }
};
const LINES = { "lines.csv": "from,to,x\n1,2,0.1\n2,3,0.1" };
const KV = { "buses.csv": "bus,kV\n1,100\n2,100" };

const SAMPLES = {
  "loads-table": (grid) => assert.deepEqual([column(grid.buses, "loadMW"), grid.generators.length], [[0, 30], 1]),
  "index-and-name": (grid) =>
    assert.deepEqual(
      column(grid.branches, "from").map((id) => grid.bus(id).name),
      ["2", "3"],
    ),
  "series-susceptance": (grid) => has(grid.branch(1), { x: 0.1, b: undefined }),
  "type-codes": (grid) => assert.deepEqual(column(grid.buses, "type"), ["reference", "pv", "pq", "pq"]),
  "parallel-count.csv": (grid) => assert.deepEqual(column(grid.branches, "availability"), [0.9, 0.9]),
  derated: (grid) =>
    has(grid.generator(1), { outageProbability: 0.02, states: [{ availableMW: 50, probability: 0.06 }] }),
  "load-heading": (grid) => has(grid.bus(1), { loadMW: 70 }),
  "refused/a-mttf-zero.csv": (grid) => assert.deepEqual(column(grid.generators, "failuresPerYear"), [9.125, 0]),
  "refused/b-unit-number-per-bus.csv": (grid) => assert.deepEqual(column(grid.generators, "id"), ["N_1", "S_1"]),
  "refused/c-pypsa-lines.csv": (grid) => has(grid.branch("A"), { to: "South", ratingMVA: 100, x: undefined }),
  "refused/d-frombusid.csv": (grid) => has(grid.branch(1), { to: 2, x: 0.2 }),
  "refused/e-bus-kind.csv": (grid) => has(grid.bus("Quay"), { baseKV: 20, type: undefined }),
  "refused/f-two-loads.csv": (grid) => has(grid.bus(2), { loadMW: 15, loadMVAr: 3 }),
  "refused/g-slack-is-0.csv": (grid) => assert.deepEqual(column(grid.buses, "type"), ["reference", "pq"]),
  "refused/h-footer.csv": (grid) => assert.equal(grid.branches.length, 1),
  "refused/i-unit-row.csv": (grid) => has(grid.bus(2), { loadMW: 0.08, vm: 1 }),
};
for (const [name, check] of Object.entries(SAMPLES)) test(`${name} is read as it was meant`, () => check(sample(name)));

test("a question names the entry that settles it", () => {
  assert.throws(() => sample("textbook-bus-table"), /\{ columns: \{ "Pdi": "Pdi \(pu\)" \} \}/);
  const grid = sample("textbook-bus-table", { columns: { Pdi: "Pdi (pu)" } });
  has(grid.bus(2), { loadMW: 40, loadMVAr: 10 });
  has(grid.generator(1), { bus: 1, vm: 1.04, maxMVAr: undefined });
  assert.throws(() => sample("refused/j-bus-no.csv"), /"type": "type \(1 slack, 3 pq\)"/);
  has(sample("refused/j-bus-no.csv", { columns: { type: "type (1 slack, 3 pq)" } }).bus(2), { type: "pq", loadMW: 12 });
  const plain = { ...LINES, "more.csv": "bus,p_mw,in_service\n2,5,True" };
  has(folder(plain, { tables: { "more.csv": "loads" } }).bus(2), { loadMW: 5 });
  has(folder(plain, { tables: { more: "generators" } }).generator(1), { mw: 5 });
  const net = { "buses.csv": "bus,type,P (MW),Q (MVAr)\n1,slack,0,0\n2,PV,50,0\n3,PQ,-80,-20" };
  has(folder(net, { columns: { "buses.csv: P (MW)": "injection (MW)" } }).bus(3), { loadMW: 80, loadMVAr: 20 });
});

const ASKED = [
  [{ "more.csv": "bus,p_mw,in_service\n2,5,True" }, /could be load or generation.*tables:/],
  [{ "loads.csv": "name,bus,Pmax\nMill,2,5" }, /by its name this table lists loads.*"Pmax": "load \(MW\)"/],
  [{ "generators.csv": "bus,Pd\n2,5" }, /by its name this table lists generators/],
  [{ "b.csv": "bus,type,P (MW)\n1,slack,0\n2,PV,50\n3,PQ,-80" }, /injection \(MW\)/],
  [{ "b.csv": "bus,load (kW),Qd\n1,50,20" }, /"Qd" has no unit/],
  [{ "l.csv": "from,to,susceptance\n1,2,10" }, /series susceptance or the line's charging/],
  [{ "l.csv": "from,to,R/km,length\n1,2,0.1,5" }, /r \(ohm\/km\)/],
  [{ "l.csv": "from,to,x (pu/km),km\n1,2,0.1," + "\n2,3,0.1,4" }, /line 2: .* no length/],
  [{ ...KV, "l.csv": "from,to,C (nF/km),km\n1,2,10,5" }, /frequencyHz/],
  [{ "g.csv": "bus,installed capacity,units\n1,100,2" }, /each unit's or their total/],
  [{ "g.csv": "bus,Pmax,no\n1,100,2\n2,50,2" }, /how many there are/],
  [{ "g.csv": "bus,Pmax,derated probability\n1,100,0.1" }, /derated capacity/],
  [{ "bus.csv": ",name,kV\n0,1,20\n1,2,20\n2,0,20", "l.csv": "from,to\n1,2" }, /"bus.csv: column 1": "id"/],
  [{ "shunt.csv": "bus,q_mvar\n1,5" }, /injected in some tools/],
  [{ "storage.csv": "bus,Pmax\n1,5" }, /energy \(MWh\)/],
];
test("a table that could mean two things is asked about", () => {
  for (const [files, message] of ASKED) assert.throws(() => folder(files), message, JSON.stringify(files));
});

// Each has made-up numbers, under the headings of a book or a tool.
const STYLES = {
  "Saadat's buses, under two rows of headings": [
    {
      "busdata.csv":
        "Bus,Bus,Voltage,Angle,Load,,Generator,,,,Injected\nNo,code,Mag.,Degree,MW,Mvar,MW,Mvar,Qmin,Qmax,Mvar\n1,1,1.06,0,0,0,0,0,0,0,0\n2,2,1.04,0,20,10,40,0,-40,50,0\n3,0,1,0,60,20,0,0,0,0,19",
      "linedata.csv": "nl,nr,R,X,1/2 B,Tap setting\n1,2,0.02,0.06,0.03,1\n2,3,0,0.2,0,0.97",
    },
    (grid) => {
      has(grid.bus(3), { type: "pq", loadMW: 60, loadMVAr: 20, shuntMVAr: 19 });
      has(grid.generator(2), { bus: 2, mw: 40, vm: 1.04, maxMVAr: 50 });
      has(grid.branch(1), { b: 0.06, tap: 1 });
    },
  ],
  "Billinton's units, with no bus": [
    {
      "units.csv":
        "Unit size (MW),Type,No. of units,Forced outage rate,MTTF (hr),MTTR (hr)\n5,hydro,2,0.01,4455,45\n40,thermal,1,0.03,1455,45",
    },
    (grid) => assert.deepEqual([column(grid.generators, "maxMW"), grid.buses.length], [[5, 5, 40], 1]),
  ],
  "failure rates per kilometre": [
    { "l.csv": "Line,From,To,Length (km),Failure rate (f/yr.km),Outage duration (h)\n1,1,2,75,0.02,10" },
    (grid) => has(grid.branch(1), { failuresPerYear: 1.5, repairHours: 10 }),
  ],
  "miles, and rates per 100 km": [
    {
      ...KV,
      "l.csv":
        "Sending bus,Receiving bus,Length (miles),X (ohm/mile),Failures per 100 km per year,Rating (A)\n1,2,50,0.8,2,1000",
    },
    (grid) => has(grid.branch(1), { x: 0.4, failuresPerYear: 1.609344, ratingMVA: 100 * Math.sqrt(3) }),
  ],
  pandapower: [
    {
      "bus.csv": ",name,vn_kv,type,zone,in_service\n0,,100,b,,True\n1,,100,b,,True\n2,,20,n,,True",
      "line.csv":
        ",name,from_bus,to_bus,length_km,r_ohm_per_km,x_ohm_per_km,c_nf_per_km,max_i_ka,df,parallel,type,in_service\n0,,0,1,10,0.1,0.4,10,0.5,0.8,2,ol,True",
      "trafo.csv": ",name,hv_bus,lv_bus,sn_mva,vk_percent,vkr_percent\n0,,1,2,25,10,0",
      "load.csv": ",name,bus,p_mw,q_mvar,sn_mva,scaling,in_service,type\n0,,2,4,1,,0.5,True,wye\n1,,2,9,1,,1,False,wye",
      "sgen.csv": ",name,bus,p_mw,q_mvar\n0,,2,1,0",
      "ext_grid.csv": ",name,bus,vm_pu,va_degree\n0,,0,1.02,0",
    },
    (grid) => {
      has(grid.branches[1], { x: 0.04, b: Math.PI / 1000, ratingMVA: 40 * Math.sqrt(3) });
      has(grid.branches[2], { from: 1, x: 0.4 });
      has(grid.bus(2), { loadMW: 2, type: "pq" });
      assert.deepEqual([grid.bus(0).type, column(grid.generators, "bus")], ["reference", [0, 2]]);
    },
  ],
  "PyPSA, with outage data": [
    {
      "buses.csv": "name,v_nom\nN,100\nS,100",
      "lines.csv": "name,bus0,bus1,x,s_nom,s_max_pu\nA,N,S,10,80,0.7",
      "generators.csv": "name,bus,p_nom,p_max_pu,marginal_cost,outage rate (per year)\nGas,N,90,1,40,2",
      "loads.csv": "name,bus,p_set\nTown,S,60",
      "links.csv": "name,bus0,bus1,p_nom,efficiency\nTie,N,S,30,0.97",
      "storage_units.csv": "name,bus,p_nom,max_hours\nB,S,10,4",
    },
    (grid) => {
      has(grid.branch("A"), { x: 0.1, ratingMVA: 80 });
      has(grid.dcLines[0], { minMW: 0, maxMW: 30, lossFactor: 0.03 });
      assert.deepEqual([grid.generator("Gas").maxMW, grid.bus("S").loadMW, grid.storage[0].energyMWh], [90, 60, 40]);
    },
  ],
  PowerWorld: [
    {
      "Bus.csv":
        "Bus\nNumber,Name,Area Name,Nom kV,PU Volt,Angle (Deg),Load MW,Load Mvar,Gen MW\n1,One,Top,138,1.05,0,,,50\n2,Two,Top,138,1.01,-2,48,9,",
      "Branch.csv":
        "From Number,From Name,To Number,To Name,Circuit,Status,R,X,B,Lim MVA A\n1,One,2,Two,1,Closed,0.01,0.1,0.02,120",
      "Gen.csv":
        "Number of Bus,Name of Bus,ID,Status,Gen MW,Set Volt,Min MW,Max MW\n1,One,1,Closed,50,1.05,0,90\n2,Two,1,Open,0,1,0,20",
    },
    (grid) => {
      has(grid.bus(2), { name: "Two", baseKV: 138, vm: 1.01, loadMW: 48 });
      has(grid.branch(1), { ratingMVA: 120, b: 0.02 });
      has(grid.generator(2), { bus: 2, inService: false, maxMW: 20 });
    },
  ],
  "PSS/E": [
    {
      "bus.csv": "I,NAME,BASKV,IDE,VM\n1,A,230,3,1.02\n2,B,230,1,1",
      "load.csv": "I,ID,STATUS,PL,QL\n2,1,1,30,5\n2,2,1,12,2",
      "machine.csv": "I,ID,PG,QT,QB,VS,STAT,PT,PB\n1,1,42,30,-30,1.02,1,80,0",
      "branch.csv": "I,J,CKT,R,X,B,RATEA,ST\n1,2,1,0.01,0.1,0,100,1",
    },
    (grid) =>
      assert.deepEqual(
        [grid.bus(1).type, grid.bus(2).loadMW, grid.generator(1).maxMW, grid.branch(1).to],
        ["reference", 42, 80, 2],
      ),
  ],
  "RTS-GMLC": [
    {
      "b.csv":
        "Bus ID,Bus Name,BaseKV,Bus Type,MW Load,MVAR Load,V Mag,MVAR Shunt B\n101,A,138,Ref,0,0,1.04,0\n102,B,138,PQ,90,20,1,-10",
      "l.csv":
        "UID,From Bus,To Bus,R,X,B,Cont Rating,LTE Rating,Perm OutRate,Duration,Tr Ratio,Length\nA1,101,102,0.01,0.1,0.4,170,190,0.3,12,0,3",
    },
    (grid) => {
      has(grid.branch("A1"), { ratingMVA: 170, failuresPerYear: 0.3, repairHours: 12, extra: { Length: 3 } });
      has(grid.bus(102), { loadMVAr: 20, shuntMVAr: -10 });
    },
  ],
  "a series admittance alone": [
    { "l.csv": "from,to,G,B\n1,2,5,-15" },
    (grid) => has(grid.branch(1), { r: 0.02, x: 0.06, b: undefined }),
  ],
  "a shunt conductance beside charging": [
    { "l.csv": "from,to,r,x,g,b\n1,2,0.01,0.1,0,0.04" },
    (grid) => has(grid.branch(1), { b: 0.04, extra: { g: 0 } }),
  ],
  "loads in kVA": [
    { ...LINES, "customers.csv": "Load,Node,Demand (kVA),PF\nL1,3,500,0.8\nTotal load,,500,\nSource: a survey" },
    (grid) => has(grid.bus(3), { loadMW: 0.4, loadMVAr: 0.3 }),
  ],
  "a solar unit of type PV": [
    { "plants.csv": "name,bus,type,capacity,lat,lon\nSun,1,PV,20,1,2" },
    (grid) => has(grid.generator("Sun"), { maxMW: 20 }),
  ],
  "codes that the heading explains": [
    { "b.csv": 'bus,"Type (Slack=1, PV=2, PQ=3)"\n1,1\n2,3' },
    (grid) => has(grid.bus(2), { type: "pq" }),
  ],
  "the codes of the IEEE common format": [
    { "b.csv": "Bus,Type,Load MW,Gen MW\n1,3,0,90\n2,2,20,40\n3,0,50,0\n4,0,60,0" },
    (grid) => assert.deepEqual(column(grid.buses, "type"), ["reference", "pv", "pq", "pq"]),
  ],
  "buses named as headings are": [
    { "l.csv": "from,to\nBus1,Bus2\nStart,End\nI,J" },
    (grid) => assert.equal(grid.branches.length, 3),
  ],
};
for (const [name, [files, check]] of Object.entries(STYLES))
  test(`tables in the style of ${name}`, () => check(folder(files)));

test("tables of storage, DC lines, common modes, maintenance and states add to a case", () => {
  const grid = onto("rbts", {
    "a.csv": "name,bus,power (MW),energy (MWh),efficiency (%)\nBattery,6,10,40,85",
    "hvdc.csv": "from,to,rating (MW),loss (%)\n1,6,30,2",
    "towers.csv": "name,lines,failure rate,repair time\nTower,1; 6,0.15,16",
    "maintenance.csv": "unit,start week,weeks\n1,2,2\n1,30,1",
    "c.csv": "unit,available (MW),probability\n2,20,0.02\n2,0,0.02",
  });
  has(grid.storage[0], { powerMW: 10, energyMWh: 40, efficiency: 0.85 });
  has(grid.dcLines[0], { minMW: -30, maxMW: 30, lossFactor: 0.02 });
  has(grid.commonModes[0], { branches: [1, 6], repairHours: 16 });
  assert.deepEqual(grid.generator(1).maintenance[0], { startHour: 168, hours: 336 });
  assert.deepEqual(column(grid.generator(2).states, "availableMW"), [20, 0]);
  const dated = onto("rbts", { "m.csv": "line,start,end\n3,2030-01-02,2030-01-03" });
  assert.deepEqual(dated.branch(3).maintenance, [{ startHour: 24, hours: 48 }]);
  assert.throws(() => onto("rbts", { "m.csv": "unit,start,hours\n3,5,10" }), /"start": "start week"/);
});

test("contradictory rates get one note", () => {
  const grid = folder({ "g.csv": "bus,Pmax,FOR,failures,repair\n1,10,0.2,1,10" });
  assert.equal(loadGrid([grid]).notes.filter((note) => /contradicts .* generator 1/.test(note)).length, 1);
});

test("the reading gives each table's kind, and each column's field and unit", () => {
  const [, , loads] = gridReading(sample("loads-table")).tables;
  assert.deepEqual([loads.kind, loads.evidence], ["loads", 'the name "loads", and the column "p_mw"']);
  assert.deepEqual(loads.columns[2], { heading: "p_mw", field: "loadMW", unit: "MW" });
  const [buses] = gridReading(loadGrid(fixture("inputs", "shared_slack.m"))).tables;
  assert.deepEqual(buses.columns[2], { heading: "PD", field: "loadMW", unit: "MW" });
  assert.match(gridReading(loadGrid("case9").scaleLoad(2)).notes[0], /edited in code/);
});
