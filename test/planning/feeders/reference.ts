// Random feeders, and a simulation that knows nothing of zones or trees: it opens devices and searches for paths.
import { Grid } from "../../../kernel-lib";
import { dice } from "../../support/grids";

export function randomFeeders(seed, { rated = false } = {}) {
  const { real, int, shuffle } = dice(seed);
  const [n, sources] = [int(4, 14), int(1, 2)];
  const device = (side, chance) =>
    real() < chance && {
      [`${side}Device`]: ["breaker", "fuse", "switch", "switch"][int(0, 3)],
      ...(real() < 0.4 && { [`${side}SwitchingHours`]: int(1, 12) / 4 }),
    };
  const branches = Array.from({ length: n - sources }, (_, k) => {
    const bus = sources + k + 1;
    const [from, to] = shuffle([int(Math.max(1, bus - 4), bus - 1), bus]);
    const branch = {
      from,
      to,
      failuresPerYear: int(1, 9) / 10,
      repairHours: int(1, 8),
      ...device("from", 0.4),
      ...device("to", 0.4),
    };
    for (const side of ["from", "to"]) {
      if (/breaker|fuse/.test(branch[`${side}Device`]) && real() < 0.4)
        branch[`${side}FailureToClear`] = int(1, 5) / 10;
    }
    return { ...branch, ...(rated && real() < 0.6 && { ratingMVA: int(6, 30) }) };
  });
  const ties = Array.from({ length: int(0, 4) }, () => {
    const [from, to] = shuffle(Array.from({ length: n }, (_, i) => i + 1));
    const hours = real() < 0.4 ? int(1, 12) / 4 : undefined;
    return {
      from,
      to,
      inService: false,
      tie: true,
      fromSwitchingHours: hours,
      ...(rated && { ratingMVA: int(1, 12) }),
    };
  });
  const buses = Array.from({ length: n }, (_, i) => ({
    ...{ id: i + 1, type: i < sources ? "reference" : undefined, loadMW: int(1, 3), customers: int(1, 99) },
    ...(real() < 0.2 && { failuresPerYear: 0.1, repairHours: 6 }),
  }));
  return new Grid({ buses: shuffle(buses), branches: shuffle([...branches, ...ties]) });
}

/** Every fault's outcomes: its rate, the buses that it interrupts, and when each is back. Ratings are ignored. */
export function simulate(grid, switchingHours) {
  const closed = grid.branches.filter(({ inService }) => inService);
  const joints = closed.flatMap((branch) =>
    ["from", "to"].map((side) => ({
      ends: [`branch ${branch.id}`, `bus ${branch[side]}`],
      device: branch[`${side}Device`],
      hours: branch[`${side}SwitchingHours`] ?? switchingHours,
      stuck: branch[`${side}FailureToClear`] ?? 0,
    })),
  );
  const ties = grid.branches
    .filter(({ tie }) => tie)
    .map(({ from, to, fromSwitchingHours }) => ({
      ends: [`bus ${from}`, `bus ${to}`],
      hours: fromSwitchingHours ?? switchingHours,
    }));
  const sources = grid.buses.filter(({ type }) => type === "reference").map(({ id }) => `bus ${id}`);
  const reach = (starts, links) => {
    const seen = new Set(starts);
    for (const node of seen)
      for (const { ends } of links) if (ends.includes(node)) for (const end of ends) seen.add(end);
    return seen;
  };
  const touches = (joint, area) => joint.ends.some((end) => area.has(end));
  const outside = (area) => sources.filter((source) => !area.has(source));

  /** The ways in which the protection may act: the joints that stay open, and the probability. */
  const clearings = (fault, failed, probability) => {
    const burning = reach(
      [fault],
      joints.filter((joint) => failed.includes(joint) || !/breaker|fuse/.test(joint.device)),
    );
    const rim = joints.filter((joint) => touches(joint, burning) && !joint.ends.every((end) => burning.has(end)));
    const live = reach(
      outside(burning),
      joints.filter((joint) => !touches(joint, burning)),
    );
    const feeding = rim.find((joint) => touches(joint, live));
    const stuck = feeding?.stuck ?? 0;
    return [
      { live, probability: probability * (1 - stuck) },
      ...(stuck ? clearings(fault, [...failed, feeding], probability * stuck) : []),
    ];
  };

  const elements = [...closed.map((each) => ["branch", each]), ...grid.buses.map((each) => ["bus", each])];
  return elements.flatMap(([kind, { id, failuresPerYear, repairHours }]) => {
    if (!failuresPerYear) return [];
    const fault = `${kind} ${id}`;
    const faulted = reach(
      [fault],
      joints.filter(({ device }) => !device),
    );
    const isolators = joints.filter((joint) => joint.device && touches(joint, faulted));
    const healthy = joints.filter((joint) => !touches(joint, faulted));
    const times = [...new Set([0, ...[...isolators, ...ties].map(({ hours }) => hours)])].sort((a, b) => a - b);
    const outcomes = clearings(fault, [], 1);
    const suppliedAt = (time) => {
      // Whatever is still joined to the fault cannot be energised, unless the protection itself cut it loose.
      const joined = reach(
        isolators.filter(({ hours }) => hours > time).flatMap(({ ends }) => ends),
        healthy,
      );
      const isOff = (node) => faulted.has(node) || (joined.has(node) && !outcomes[0].live.has(node));
      const links = [...healthy, ...ties.filter(({ hours }) => hours <= time)].filter(({ ends }) => !ends.some(isOff));
      return reach(
        sources.filter((source) => !isOff(source)),
        links,
      );
    };
    const upstream = reach(outside(faulted), healthy);
    const upstreamHours = isolators.find((joint) => touches(joint, upstream))?.hours;
    const supplied = times.map(suppliedAt);
    return outcomes.map(({ live, probability }) => ({
      fault,
      rate: failuresPerYear * probability,
      backAfter: new Map(
        grid.buses
          .filter((bus) => !live.has(`bus ${bus.id}`))
          .map((bus) => {
            const node = `bus ${bus.id}`;
            const hours = upstream.has(node) ? upstreamHours : times[supplied.findIndex((set) => set.has(node))];
            return [bus.id, Math.min(repairHours, hours ?? Infinity)];
          }),
      ),
    }));
  });
}
