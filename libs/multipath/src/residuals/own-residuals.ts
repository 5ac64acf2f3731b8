import { PhaseState, type ResidualTable, type SignalColumn, solveEpochs } from '@stillpoint/baseline';
import { type Enu, mapComponents, type PositionSeries } from '@stillpoint/gnss';
import { mapSignals, withResiduals } from './nodes';

/** The rover's position at each epoch of a table, less the table's reference. NaN where it is unknown. */
export type Trajectory = Enu<Float64Array>;

/** The series on the table's epochs, linear between its own and level beyond them. */
export function trajectoryOf(table: ResidualTable, series: Pick<PositionSeries, 'seconds' | keyof Enu>): Trajectory {
  const { seconds } = series;
  return mapComponents((component, axis) => {
    const values = series[component];
    let row = 0;
    return table.seconds.map((time) => {
      while (row + 1 < seconds.length && seconds[row + 1] <= time) row++;
      const isBetween = row + 1 < seconds.length && time > seconds[row];
      const rate = isBetween ? (values[row + 1] - values[row]) / (seconds[row + 1] - seconds[row]) : 0;
      return values[row] + rate * (time - seconds[row]) - table.referenceEnu[axis];
    });
  });
}

/** The residuals with the rover held on a trajectory. They still hold the clocks. */
export function holdAt<Table extends ResidualTable>(table: Table, position: Trajectory): Table {
  return mapSignals(table, ({ epochIndex, east, north, up }, signal) => {
    const held = new Float32Array(epochIndex.length);
    for (let row = 0; row < held.length; row++) {
      const epoch = epochIndex[row];
      const nearer =
        east[row] * position.east[epoch] + north[row] * position.north[epoch] + up[row] * position.up[epoch];
      held[row] = signal.state[row] === PhaseState.fixed ? signal.residualMetres[row] + nearer : NaN;
    }
    return withResiduals(signal, held);
  });
}

const LEAST_SATELLITES_FOR_A_CLOCK = 2;

/** One residual for each satellite, by requiring Σ sin²(elevation) · residual = 0 in each clock group at each epoch. */
export function withoutClocks<Table extends ResidualTable>(table: Table): Table {
  const column = (): Float64Array => new Float64Array(table.seconds.length);
  const groups = new Map<string, Record<'sums' | 'weights' | 'counts', Float64Array>>();
  const groupOf = (name: string) => {
    const group = groups.get(name) ?? { sums: column(), weights: column(), counts: column() };
    groups.set(name, group);
    return group;
  };
  for (const { epochIndex, up, signals } of table.tracks) {
    for (const { clockGroup, residualMetres } of signals) {
      const { sums, weights, counts } = groupOf(clockGroup);
      for (let row = 0; row < epochIndex.length; row++) {
        if (Number.isNaN(residualMetres[row])) continue;
        sums[epochIndex[row]] += up[row] * up[row] * residualMetres[row];
        weights[epochIndex[row]] += up[row] * up[row];
        counts[epochIndex[row]]++;
      }
    }
  }
  return mapSignals(table, ({ epochIndex }, signal) => {
    const { sums, weights, counts } = groupOf(signal.clockGroup);
    const own = new Float32Array(epochIndex.length);
    for (let row = 0; row < own.length; row++) {
      const epoch = epochIndex[row];
      const hasClock = counts[epoch] >= LEAST_SATELLITES_FOR_A_CLOCK;
      own[row] = hasClock ? signal.residualMetres[row] - sums[epoch] / weights[epoch] : NaN;
    }
    return withResiduals(signal, own);
  });
}

/** The weights under which `withoutClocks` is a least-squares fit. */
const sineSquaredWeights: SignalColumn = ({ up }) => up.map((sine) => sine * sine);

/** What is left when the rover is free to be anywhere at each epoch. No movement shows in it. */
export function postFit<Table extends ResidualTable>(table: Table): Table {
  const solved = solveEpochs(table, { weights: sineSquaredWeights });
  return withoutClocks(solved.seconds.length > 0 ? holdAt(table, trajectoryOf(table, solved)) : table);
}

/** At each epoch, Σ sin²(elevation) · residual², and the number of residuals in it. */
export function energyOf(table: ResidualTable): { squares: Float64Array; counts: Float64Array } {
  const squares = new Float64Array(table.seconds.length);
  const counts = new Float64Array(table.seconds.length);
  for (const { epochIndex, up, signals } of table.tracks) {
    for (const { residualMetres } of signals) {
      for (let row = 0; row < epochIndex.length; row++) {
        if (Number.isNaN(residualMetres[row])) continue;
        squares[epochIndex[row]] += (up[row] * residualMetres[row]) ** 2;
        counts[epochIndex[row]]++;
      }
    }
  }
  return { squares, counts };
}
