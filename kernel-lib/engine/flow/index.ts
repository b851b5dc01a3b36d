export type { OptimalPowerFlow, OptimalPowerFlowOptions } from "./optimal-power-flow";
export { powerFlow } from "./power-flow";
export type { PowerFlow, PowerFlowOptions } from "./power-flow";
export type { DistributedSlack } from "./power-flow-options";
export type { BranchFlow, BusFlow, DcLineFlow, FlowSolution, GeneratorFlow } from "./flow-results";
