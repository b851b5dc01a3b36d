// Composite adequacy under the DC model, against a loop over SciPy's linprog.
import { loadGrid } from "gridbook";
import { inFreshProcess, type Measurement, runPython } from "./harness";

export async function run(): Promise<Measurement[]> {
  const exact = inFreshProcess(`gridbook.adequacy(gridbook.loadGrid("rbts"), { model: "dc" });`);
  const sampled = inFreshProcess<{ lolp: number; states: number; variation: number }>(`
    const { lolp, states, variation } = gridbook.adequacy(gridbook.loadGrid("rts79"), { model: "dc", method: "sample" });
    return { lolp, states, variation };`);
  const { lolp, states, variation } = sampled.value;
  const peer = runPython<{ rate: number; lolp: number }>("adequacy.py", { ...loadGrid("rts79"), states: 1500 });
  const rate = states / sampled.seconds;
  return [
    { name: "RBTS, exact DC indices", value: exact.seconds, unit: "s", atMost: 1 },
    {
      name: "RTS-79, DC LOLP by sampling",
      value: sampled.seconds,
      unit: "s",
      atMost: 10,
      detail: `LOLP ${lolp.toFixed(4)}, coefficient of variation ${variation.toFixed(4)}`,
    },
    {
      name: "RTS-79, states a second over linprog's",
      value: rate / peer.rate,
      unit: "x",
      atLeast: 30,
      detail: `${rate.toFixed(0)} against ${peer.rate.toFixed(0)}, whose small sample gives ${peer.lolp.toFixed(3)}`,
    },
    { name: "Peak memory", value: Math.max(exact.peakMB, sampled.peakMB), unit: "MB", atMost: 500 },
  ];
}
