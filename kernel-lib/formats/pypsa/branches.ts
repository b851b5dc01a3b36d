// PyPSA's lines, in ohms and siemens, and its transformers, per unit of their own rating. A type replaces those values.
import { quote } from "../../core/errors";
import { circuitsOf, type Editable, type GridBuilder } from "../foreign/builder";
import { columnsOf, Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { type Complex, endShunts, piOfT, quadrature, scaled, transformerFields } from "../foreign/transformer";
import type { Network } from "./network";
import { LINE_TYPE_COLUMNS, LINE_TYPES, TRANSFORMER_TYPE_COLUMNS, TRANSFORMER_TYPES } from "./standard-types";

type Values = { readonly z: Complex; readonly y: Complex };

/** The rating of a branch that may carry nothing, since a rating of 0 means no limit. */
const TOKEN_RATING_MVA = 1e-6;
const UNRATED: Omission = {
  data: "s_nom of 0, which lets a branch carry nothing in PyPSA's optimum",
  affects: "cost",
  quiet: true,
};
const PARALLEL_TYPES: Omission = {
  data: "limit of one unit's s_nom on typed transformers in parallel",
  affects: "limits",
  treatment: "They have the rating of all their units",
};

export function addBranches(builder: GridBuilder, network: Network): void {
  const lineType = typesOf(network, "line_types", LINE_TYPE_COLUMNS, LINE_TYPES);
  const transformerType = typesOf(network, "transformer_types", TRANSFORMER_TYPE_COLUMNS, TRANSFORMER_TYPES);
  const common = (list: string, entry: Entry, mva: number): Editable<"branch"> => {
    const id = entry.id("name");
    // A network for power flows alone leaves s_nom at 0. An optimum of 0, or an s_max_pu of 0, is meant.
    const isUnrated = mva === 0 && !(network.isSolved && entry.flag("s_nom_extendable", false));
    const rating = mva * network.at(list, entry, "s_max_pu", 1);
    if (isUnrated) {
      builder.remark("These branches have an s_nom of 0, which was taken as no limit", id);
      builder.omissions.add(UNRATED, id);
    } else if (rating === 0)
      builder.remark(`These branches may carry nothing, and are rated ${TOKEN_RATING_MVA} MVA`, id);
    const [from, to] = ["bus0", "bus1"].map((end) => builder.bus(entry, end).id);
    return {
      id,
      from,
      to,
      inService: network.isActive(entry),
      circuits: circuitsOf(entry.number("num_parallel", 1)),
      ratingMVA: isUnrated ? undefined : rating || TOKEN_RATING_MVA,
    };
  };

  for (const entry of network.list("lines")) {
    const ohms = (builder.bus(entry, "bus0").baseKV ?? 1) ** 2 / builder.baseMVA;
    const { z, y } = lineValues(entry, lineType(entry));
    const [[r, x], [g, b]] = [scaled(z, 1 / ohms), scaled(y, ohms)];
    builder.addBranch(entry, {
      ...common("lines", entry, network.size(entry, "s_nom")),
      r,
      x,
      b,
      ...endShunts([g / 2, 0], [g / 2, 0]),
    });
  }
  const lines = new Set(network.list("lines").map((entry) => entry.id("name")));
  for (const entry of network.list("transformers")) {
    const type = transformerType(entry);
    const mva = (type ?? entry).positive("s_nom");
    const values = transformerValues(entry, type);
    const [z, y] = [scaled(values.z, builder.baseMVA / mva), scaled(values.y, mva / builder.baseMVA)];
    const model = entry.text("model") ?? "t";
    if (model !== "t" && model !== "pi") entry.refuse(`model must be "t" or "pi", not ${quote(model)}`);
    const section =
      model === "t" ? piOfT(scaled(z, 0.5), scaled(z, 0.5), y) : { z, y1: scaled(y, 0.5), y2: scaled(y, 0.5) };
    const tap = type
      ? 1 + ((entry.number("tap_position", 0) - type.number("tap_neutral", 0)) * type.number("tap_step", 0)) / 100
      : entry.number("tap_ratio", 1) || 1;
    const [t1, t2] = (type ?? entry).code("tap_side", [0, 1], 0) === 0 ? [tap, 1] : [1, tap];
    if (type && entry.number("num_parallel", 1) !== 1)
      builder.omissions.add(PARALLEL_TYPES, entry.id("name"), "num_parallel", entry.number("num_parallel"));
    const branch = common(
      "transformers",
      entry,
      type ? mva * entry.number("num_parallel", 1) : network.size(entry, "s_nom"),
    );
    builder.addBranch(entry, {
      ...branch,
      // PyPSA lets a transformer have the name of a line.
      id: lines.has(branch.id) ? `transformer ${branch.id}` : branch.id,
      ...transformerFields(section, t1, t2),
      shift: (type ? type.number("phase_shift", 0) : network.at("transformers", entry, "phase_shift", 0)) || undefined,
    });
  }
}

/** Finds the type that a component names, among the folder's own and then the standard ones. */
function typesOf(
  network: Network,
  list: string,
  columns: readonly string[],
  standard: readonly (readonly unknown[])[],
): (entry: Entry) => Entry | undefined {
  const layout = { columns: columnsOf(columns) };
  const all = [...standard.map((cells) => new Entry(layout, cells, () => network.store.path)), ...network.list(list)];
  const byName = new Map(all.map((type) => [type.text("name"), type]));
  return (entry) => {
    const name = entry.text("type");
    if (name === undefined) return undefined;
    return byName.get(name) ?? entry.refuse(`the type ${quote(name)} is neither a standard one nor among the ${list}`);
  };
}

const ownValues = (entry: Entry): Values => ({
  z: [entry.number("r", 0), entry.number("x", 0)],
  y: [entry.number("g", 0), entry.number("b", 0)],
});

function inParallel(entry: Entry, z: Complex, y: Complex): Values {
  const count = entry.positive("num_parallel", 1);
  return { z: scaled(z, 1 / count), y: scaled(y, count) };
}

function lineValues(entry: Entry, type: Entry | undefined): Values {
  if (!type) return ownValues(entry);
  const km = entry.number("length", 0);
  const siemens = 2 * Math.PI * type.number("f_nom", 50) * type.number("c_per_length", 0) * 1e-9 * km;
  const { z, y } = inParallel(entry, scaled([type.number("r_per_length", 0), type.number("x_per_length", 0)], km), [
    0,
    siemens,
  ]);
  return { z, y: [entry.number("g", 0), y[1]] };
}

function transformerValues(entry: Entry, type: Entry | undefined): Values {
  if (!type) return ownValues(entry);
  const [r, g] = [type.number("vscr", 0) / 100, type.number("pfe", 0) / 1000 / type.positive("s_nom")];
  return inParallel(
    entry,
    [r, quadrature(type.number("vsc") / 100, r)],
    [g, -quadrature(type.number("i0", 0) / 100, g)],
  );
}
