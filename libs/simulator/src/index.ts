export type { Movement, MovementInput } from './movement';
export type { TrueSlip } from './observe';
export * from './presets';
export { parseScenario, type Scenario, type ScenarioInput } from './scenario';
export { epochsPerDay } from './session';
export { type Band, BANDS, SIMULATED_SYSTEMS, type SimulatedSystem } from './signals';
export * from './simulate-day';
export * from './visibility';
