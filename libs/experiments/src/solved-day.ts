import { elevationWeights, processBaseline, type ResidualTable, solveEpochs } from '@stillpoint/baseline';
import { COMPONENTS, type Enu, mapComponents, type PositionSeries } from '@stillpoint/gnss';
import { matchEpochs } from '@stillpoint/multipath';
import { standardDeviation } from '@stillpoint/signal';
import { type Scenario, simulateDay, type SimulationOptions, type TrueMultipath } from '@stillpoint/simulator';

const ELEVATION_MASK_DEG = 15;

export interface SolvedDay {
  table: ResidualTable;
  /** With elevation weights and no correction. */
  series: PositionSeries;
  truth: PositionSeries;
  multipath: TrueMultipath[];
}

/** Simulates a day, and processes it knowing nothing of the truth. */
export function solveDay(scenario: Scenario, dayOffset: number, options?: SimulationOptions): SolvedDay {
  const { base, rover, navigation, truth, multipath } = simulateDay(scenario, dayOffset, options);
  const { table } = processBaseline(
    { day: truth.day, base: [base], rover: [rover], navigation },
    { systems: scenario.systems, elevationMaskDeg: ELEVATION_MASK_DEG },
  );
  return { table, series: solveEpochs(table, { weights: elevationWeights }), truth, multipath };
}

/** The RMS of the difference from the truth, about its mean, over every epoch. */
export function errorAgainst(truth: PositionSeries, series: PositionSeries): Enu {
  const matches = matchEpochs(series.seconds, truth.seconds);
  return mapComponents((component) =>
    standardDeviation(series[component].map((value, epoch) => value - truth[component][matches[epoch]])),
  );
}

export const listOf = (values: Enu): number[] => COMPONENTS.map((component) => values[component]);

/** 1 − after/before, for east, north and up. */
export const gainsOf = (after: Enu, before: Enu): number[] => COMPONENTS.map((axis) => 1 - after[axis] / before[axis]);

/** The mean of each place in several lists. */
export const meanByPlace = (lists: number[][]): number[] =>
  lists[0].map((_, place) => lists.reduce((sum, list) => sum + list[place], 0) / lists.length);
