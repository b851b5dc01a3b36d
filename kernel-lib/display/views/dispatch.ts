import type { SecureDispatch } from "../../planning/dispatch";
import type { Display } from "../sink";
import { summary, table } from "../table";
import { views as flowViews } from "./flow";
import type { Views } from "./view";

const FLOW = { flowMVA: { label: "Flow (MVA)", digits: 1 }, limitMVA: { label: "Rating (MVA)", digits: 1 } };
const PAIR = { contingency: "Outage", branch: "Branch", ...FLOW };

/** The secure dispatch's own tables, and then those of any optimal power flow. */
function secureView(result: SecureDispatch): Display[] {
  const { status, model, cost, intactCost, securityCost, binding, unsecured, otherViolations } = result;
  const known = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);
  const headline = summary(
    {
      Status: status,
      "Cost ($/h)": known(cost),
      "Cost with no outages ($/h)": known(intactCost),
      "Cost of security ($/h)": known(securityCost),
      "Overload that remains (MVA)": result.overloadMVA || undefined,
      "Rating after an outage": { normal: "normal", shortTerm: "short-term", emergency: "emergency" }[result.rating],
    },
    { title: `Secure ${model.toUpperCase()} dispatch` },
  );
  const price = unsecured.length === 0 && { price: { label: "Shadow price ($/MWh)", digits: 2 } };
  const folded = { collapsed: true, columns: { name: "Outage" } };
  const lists = [
    table(unsecured, {
      title: "Overloads that no dispatch removed",
      maxRows: 10,
      columns: { ...PAIR, overloadMVA: { label: "Overload (MVA)", digits: 1 } },
    }),
    table(binding, { title: "Binding pairs of outage and branch", maxRows: 10, columns: { ...PAIR, ...price } }),
    table(result.diverged, { title: "Outages with no power flow solution", ...folded }),
    table(otherViolations, {
      title: "Other violations that remain",
      collapsed: true,
      columns: {
        contingency: "Outage",
        kind: "Violation",
        id: "Bus",
        value: "Value (pu or MW)",
        limit: "Limit (pu or MW)",
      },
    }),
    table(result.splitting, { title: "Outages that split the grid", ...folded }),
  ];
  const [, ...elements] = flowViews.optimalPowerFlow(result as never);
  return [headline, ...lists.filter(({ rows }) => rows.length > 0), ...elements];
}

export const views: Views = {
  optimalPowerFlow: (result: object) =>
    "binding" in result ? secureView(result as SecureDispatch) : flowViews.optimalPowerFlow(result as never),
};
