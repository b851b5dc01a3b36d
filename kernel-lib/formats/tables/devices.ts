// A feeder's devices and ties as planners list them, put at the ends of each branch.
import { quote } from "../../core/errors";
import { columnAdvice } from "./question";
import { columnOf, setAside, type Table } from "./table";

/** Where an end has several devices, the first of these counts: it can isolate a fault too. */
const DEVICES = ["breaker", "fuse", "switch"] as const;
const SIDES = ["from", "to"] as const;

export function placeDevices(table: Table): void {
  const fields = table.columns.map(({ meaning }) => meaning?.field ?? "");
  const hasDevices = fields.some((field) => /Device$|Has\.|^ends\./.test(field));
  const unplaced = table.columns.filter(
    ({ meaning, name }) =>
      (meaning?.field === "fromDevice" && !/from|send|start|upstream/i.test(name)) ||
      (meaning?.field.startsWith("ends.") && table.items.some((item) => item[meaning.field] === "from")),
  );
  if (unplaced.length > 0) {
    const headings = unplaced.map(({ heading }) => quote(heading)).join(", ");
    table.say(`a device in ${headings} is at its branch's from end, unless its cell names an end`);
  }
  if (!hasDevices) setAside(table, columnOf(table, "switchingHours"), columnOf(table, "failureToClear"));
  else placeAtEnds(table);
  settleTies(table, hasDevices);
}

function placeAtEnds(table: Table): void {
  for (const item of table.items) {
    for (const side of SIDES) {
      const has = (device: string): boolean =>
        item[`${side}Device`] === device ||
        item[`${side}Has.${device}`] === true ||
        [side, "both"].includes(item[`ends.${device}`] as string);
      const device = DEVICES.find(has);
      if (device) item[`${side}Device`] = device;
      else delete item[`${side}Device`];
      if (device && item.switchingHours !== undefined) item[`${side}SwitchingHours`] ??= item.switchingHours;
      if (device && device !== "switch" && item.failureToClear !== undefined)
        item[`${side}FailureToClear`] ??= item.failureToClear;
    }
    for (const field in item) if (/\.|^(?:switchingHours|failureToClear)$/.test(field)) delete item[field];
  }
}

/** On a feeder a tie is normally open. In a transmission grid a "tie line" joins two areas, and is in service. */
function settleTies(table: Table, hasDevices: boolean): void {
  const column = columnOf(table, "tie");
  if (column && !column.stated && !hasDevices && !columnOf(table, "inService")) {
    const advice = columnAdvice(column.key, "normally open");
    if (table.items.some(({ tie }) => tie))
      table.say(
        `the branches marked in ${quote(column.heading)} are in service. If they are normally open, give ${advice}`,
      );
    setAside(table, column);
  }
  for (const item of table.items) {
    if (item.normallyOpen || item.inService === "tie") Object.assign(item, { tie: true, inService: false });
    if (item.tie) item.inService ??= false;
    delete item.normallyOpen;
  }
}
