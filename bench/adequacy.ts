// Composite adequacy under the DC model, against a loop over SciPy's linprog.
import { loadGrid } from "gridbook";
import { inFreshProcess, type Measurement, runPython } from "./harness";

/** The RBTS's DC LOLP at peak load, as test/adequacy/published.test.ts has it, to seven decimal places. */
const RBTS_LOLP = 0.0097613;
/** RTS-79's exact generation-only LOLP at peak load. The network can only add to it. */
const RTS_GENERATION_LOLP = 0.0845781;
const PEER_STATES = 1500;

export async function run(): Promise<Measurement[]> {
  const exact = inFreshProcess<number>(`return gridbook.adequacy(gridbook.loadGrid("rbts"), { model: "dc" }).lolp;`);
  const sampled = inFreshProcess<{ lolp: number; states: number; variation: number }>(`
    const { lolp, states, variation } = gridbook.adequacy(gridbook.loadGrid("rts79"), { model: "dc", method: "sample" });
    return { lolp, states, variation };`);
  const { lolp, states, variation } = sampled.value;
  const peer = runPython<{ rate: number; lolp: number }>("adequacy.py", { ...loadGrid("rts79"), states: PEER_STATES });
  const rate = states / sampled.seconds;
  const ourError = lolp * variation;
  const peerError = Math.sqrt((lolp * (1 - lolp)) / PEER_STATES);
  return [
    {
      name: "RBTS, error of the exact DC LOLP",
      value: Math.abs(exact.value - RBTS_LOLP),
      unit: "",
      atMost: 6e-8,
      correctness: true,
    },
    {
      name: "RTS-79, sampled DC LOLP below the exact generation-only LOLP",
      value: Math.max(0, RTS_GENERATION_LOLP - lolp) / ourError,
      unit: "standard errors",
      atMost: 3,
      correctness: true,
    },
    {
      name: "RTS-79, sampled DC LOLP against linprog's",
      value: Math.abs(lolp - peer.lolp) / Math.hypot(ourError, peerError),
      unit: "standard errors",
      atMost: 3,
      correctness: true,
    },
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
