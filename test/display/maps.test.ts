import assert from "node:assert/strict";
import { test } from "node:test";
import { Resvg } from "@resvg/resvg-js";
import { drawGrid, Grid, lineChart, loadGrid, powerFlow, slider } from "../../kernel-lib";
import { ALARM } from "../../kernel-lib/display/figures/grid/colours";
import { textWidth } from "../../kernel-lib/display/figures/text";
import { seededRandom } from "../../kernel-lib/engine/numeric/random";
import { nodeStills } from "../../kernel-lib/host/node-stills";
import { lattice } from "../support/grids";
import { busesOf, calloutsOf, keyOf, segmentsOf, trace } from "./maps";

function assertApart(drawing, count, what) {
  const buses = [...busesOf(drawing).values()];
  const [width, height] = [drawing.layout.xaxis.range[1], drawing.layout.yaxis.range[0]];
  assert.equal(buses.length, count, what);
  for (const p of buses) {
    assert.ok(p.x > 0 && p.x < width && p.y > 0 && p.y < height, what);
    for (const q of buses) assert.ok(p === q || Math.hypot(p.x - q.x, p.y - q.y) > (p.size + q.size) / 2, what);
  }
}

test("no two buses of a laid-out grid overlap", () => {
  for (const grid of [
    loadGrid("case30"),
    loadGrid("case118"),
    lattice(4, 6),
    new Grid({ buses: [{ id: 1 }, { id: 2 }] }),
  ])
    assertApart(drawGrid(grid), grid.buses.length, grid.name);
  assert.doesNotMatch(drawGrid(new Grid({ buses: [{ id: 1 }] })).toSvg(), /NaN/);
});

test("buses at one place are spread apart, on random grids with loops, parallels and islands", () => {
  for (let seed = 0; seed < 25; seed++) {
    const random = seededRandom(seed);
    const below = (count) => Math.floor(count * random());
    const sites = Array.from({ length: 1 + below(12) }, () => [below(5), seed % 5 === 0 ? 0 : below(5)]);
    const buses = Array.from({ length: 2 + below(30) }, (_, id) => ({
      id,
      position: sites[below(sites.length)],
      baseKV: [20, 110][below(2)],
    }));
    const branches = buses.map(() => ({
      from: below(buses.length),
      to: below(buses.length),
      fromDevice: ["fuse", undefined][below(2)],
    }));
    const drawing = drawGrid(new Grid({ buses, branches }));
    assertApart(drawing, buses.length, `seed ${seed}`);
    assert.doesNotMatch(drawing.toSvg(), /NaN|Infinity|undefined/, `seed ${seed}`);
  }
});

test("a diagram that has room keeps its shape", () => {
  const grid = loadGrid("rbts");
  const drawn = busesOf(drawGrid(grid));
  const [first, ...rest] = grid.buses.map(({ id, position: [x, y] }) => ({ x, y, at: drawn.get(String(id)) }));
  const scale = (rest[0].at.x - first.at.x) / (rest[0].x - first.x);
  for (const { x, y, at } of rest)
    assert.ok(Math.hypot(at.x - first.at.x - scale * (x - first.x), at.y - first.at.y + scale * (y - first.y)) < 0.5);
});

test("a higher voltage has a wider line, and the key names the levels, the shapes and the transformers", () => {
  const grid = loadGrid("rts79");
  const drawing = drawGrid(grid, { flow: powerFlow(grid) });
  const widthAt = (id) => {
    const { x, y } = busesOf(drawing).get(id);
    return segmentsOf(drawing).find(({ x0, y0 }) => x0 === x && y0 === y).width;
  };
  assert.ok(widthAt("15") > 2 * widthAt("1"));
  for (const text of ["230 kV", "138 kV", "Generation", "Other bus", "Transformer"])
    assert.ok(keyOf(drawing).includes(text), text);
  const { x, y } = trace(drawing, "Transformer");
  assert.equal(new Set(x.map((value, k) => `${Math.round(value / 8)} ${Math.round(y[k] / 8)}`)).size, 5);
  assert.equal(keyOf(drawGrid(loadGrid("case300"))).filter((text) => text.endsWith("kV")).length, 4);
});

test("only what is beyond its own limit is red and labelled", () => {
  const grid = loadGrid("case9");
  const flow = powerFlow(grid);
  const [{ vm }, { loading }] = [flow.buses[8], flow.branches[6]];
  const limited = (excess) =>
    grid
      .changeBus(9, { minVm: vm + excess })
      .changeBranch(7, { ratingMVA: (grid.branch(7).ratingMVA * loading) / (1 + excess) });
  const [at, beyond] = [5e-7, 5e-6].map(limited).map((each) => drawGrid(each, { flow: powerFlow(each) }));
  const reds = (drawing) => [
    [...busesOf(drawing)].flatMap(([id, { colour }]) => (colour === ALARM ? [id] : [])),
    segmentsOf(drawing).filter(({ color }) => color === ALARM).length,
  ];
  assert.deepEqual([reds(at), calloutsOf(at)], [[[], 0], []]);
  assert.deepEqual(reds(beyond), [["9"], 1]);
  assert.match(calloutsOf(beyond).join(), /^Branch 7: 100\.00\d+%,Bus 9: 0\.9956\d+ pu$/);
  const high = grid.changeBus(1, { maxVm: 1.03 });
  assert.deepEqual(calloutsOf(drawGrid(high, { flow })), ["Bus 1: 1.040 pu"]);
});

test("on a large grid the worst violations are labelled, all are counted, and the rest recedes", () => {
  const grid = loadGrid("case1354pegase").changeBranch(1, { ratingMVA: 10 }).changeBranch(2, { ratingMVA: 10 });
  const flow = powerFlow(grid);
  const overloads = flow.branches.filter(({ loading }) => loading > 1).sort((a, b) => b.loading - a.loading);
  const drawing = drawGrid(grid, { flow });
  assert.ok(overloads.length > 10);
  assert.deepEqual(
    calloutsOf(drawing).flatMap((text) => /^Branch (\d+)/.exec(text)?.[1] ?? []),
    overloads.slice(0, 10).map(({ id }) => String(id)),
  );
  assert.ok(keyOf(drawing).includes(`Overloaded (${overloads.length})`));
  for (const { opacity, width } of segmentsOf(drawing)) assert.equal(opacity === 1, width > 2.5);
});

test("each device stands at its own end, and an open tie is not an outage", () => {
  const grid = new Grid({
    buses: [0, 1, 2, 3].map((id) => ({ id, position: [id, id % 2] })),
    branches: [
      { from: 0, to: 1, fromDevice: "breaker", toDevice: "switch" },
      { from: 2, to: 1, toDevice: "fuse" },
      { from: 2, to: 3, inService: false, tie: true },
    ],
  });
  const drawing = drawGrid(grid);
  const nearest = (name) => {
    const { x, y } = trace(drawing, name);
    return [...busesOf(drawing)].find(([, bus]) => Math.hypot(bus.x - x[0], bus.y - y[0]) < 50)?.[0];
  };
  assert.deepEqual(["Breaker", "Switch", "Fuse"].map(nearest), ["0", "1", "1"]);
  assert.deepEqual(keyOf(drawing), ["Open tie", "Breaker", "Fuse", "Switch"]);
  assert.deepEqual(keyOf(drawGrid(grid.changeBranch(3, { inService: true }), { devices: false })), []);
  const switched = new Grid({
    branches: Array.from({ length: 151 }, (_, from) => ({ from, to: from + 1, toDevice: "switch" })),
  });
  assert.deepEqual(keyOf(drawGrid(switched)), ["Not drawn: 151 switches"]);
  assert.equal(trace(drawGrid(switched, { devices: true }), "Switch").x.length, 151);
});

test("no line runs through a label", () => {
  for (const name of ["paper3-five-bus", "paper2-eight-bus", "rbts", "case14"]) {
    const drawing = drawGrid(loadGrid(name), { busLabels: ({ id }) => `${id} (−0.25)`, branchLabels: true });
    for (const { x, y, text, textfont } of drawing.data.filter(({ mode, xaxis }) => mode === "text" && !xaxis)) {
      text.forEach((label, k) => {
        const isInside = (px, py) =>
          2 * Math.abs(px - x[k]) < textWidth(label, textfont.size) - 1 && 2 * Math.abs(py - y[k]) < textfont.size - 1;
        for (const { x0, y0, x1, y1 } of segmentsOf(drawing))
          for (let t = 0; t <= 1; t += 0.01)
            assert.ok(!isInside(x0 + t * (x1 - x0), y0 + t * (y1 - y0)), `${name}: ${label}`);
      });
    }
  }
});

test("a long title wraps, a slider has room for its longest, and a height that is asked for is kept", () => {
  const [grid, title] = [loadGrid("rbts"), "The load is shed at many buses. ".repeat(5).trim()];
  const [short, long] = ["Intact", title].map((text) => drawGrid(grid, { title: text }));
  for (const { layout } of [long, lineChart([{ x: 0, y: 0 }], { x: "x", y: "y", title })]) {
    const lines = layout.title.text.split("<br>");
    assert.deepEqual([lines.length, lines.join(" ")], [2, title]);
  }
  assert.equal(slider([short, long].map((figure, label) => ({ label, figure }))).layout.margin.t, long.layout.margin.t);
  assert.equal(drawGrid(grid, { title, height: 333 }).layout.height, 333);
});

test("a still picture shows its slider's knob at the step that it draws", () => {
  const frames = [1, 2, 3].map((label) => ({ label, figure: drawGrid(loadGrid("rbts")) }));
  const knobs = [0, 1, 2].map((start) =>
    Number(/Step: \d<.*d="M([\d.]+)/.exec(slider(frames, { label: "Step", start }).toSvg())[1]),
  );
  assert.deepEqual(knobs, [0, 373, 746]);
});

test("a map's own still picture is the one that plotly draws", () => {
  const grid = loadGrid("rts79")
    .changeBranch(2, { fromDevice: "breaker", toDevice: "fuse" })
    .changeBranch(3, { toDevice: "switch" });
  const drawing = drawGrid(grid, { flow: powerFlow(grid), path: { buses: [3], branches: [6] } });
  const pixels = (svg) => new Resvg(svg, { background: "white", font: { loadSystemFonts: false } }).render().pixels;
  const differing = (a, b) => a.filter((value, k) => Math.abs(value - b[k]) > 60).length;
  const [own, plotly, other] = [
    drawing,
    drawing.with({}),
    drawGrid(grid, { flow: powerFlow(grid), height: drawing.layout.height }),
  ].map((each) => pixels(nodeStills.svg(each)));
  assert.equal(own.length, plotly.length);
  assert.ok(differing(own, plotly) < 100, `${differing(own, plotly)} values differ`);
  assert.ok(differing(own, other) > 500);
});

test("the PNG's numbers are those that the font sets", () => {
  const drawing = drawGrid(loadGrid("case30"));
  const fontFiles = [require.resolve("dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf")];
  const pixels = (svg) =>
    new Resvg(svg, { background: "white", font: { fontFiles, loadSystemFonts: false } }).render().pixels;
  const href = `data:image/png;base64,${drawing.toMimeBundle()["image/png"]}`;
  const own = pixels(drawing.toSvg().replace(/>.*/s, `><image href="${href}"/></svg>`));
  assert.equal(pixels(drawing.toSvg()).filter((value, k) => Math.abs(value - own[k]) > 90).length, 0);
});

test("a still picture holds no markup from names or colours, and follows later changes", () => {
  const name = '"><script>\u0001';
  const drawing = drawGrid(new Grid({ branches: [{ id: name, from: name, to: "b" }] }), {
    title: name,
    highlight: { label: name, colour: name, branches: [name] },
  });
  assert.doesNotMatch(drawing.toSvg(), /<script/);
  assert.ok(new Resvg(drawing.toSvg(), { font: { loadSystemFonts: false }, logLevel: "off" }).width > 0);
  assert.match(
    drawGrid(loadGrid("rbts"))
      .with({ layout: { title: { text: "Changed" } } })
      .toSvg(),
    /Changed/,
  );
});
