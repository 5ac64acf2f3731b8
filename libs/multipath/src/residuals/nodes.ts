import { PhaseState, type ResidualTable, type ResidualTrack, type SignalResiduals } from '@stillpoint/baseline';
import { typicalIntervalSeconds } from '@stillpoint/gnss';

/** A table on evenly spaced epochs, each the mean of the fixed phases around it. */
export interface NodeTable extends ResidualTable {
  stepSeconds: number;
}

/** Several nodes to the shortest period of multipath. */
const WANTED_STEP_SECONDS = 5;
const PASS_GAP_SECONDS = 900;

/** An odd number of epochs, so that a node lies in the middle of those that it averages. */
function nodeStepSeconds(intervalSeconds: number): number {
  const interval = intervalSeconds > 0 ? intervalSeconds : WANTED_STEP_SECONDS;
  return interval * (2 * Math.floor(WANTED_STEP_SECONDS / interval / 2) + 1);
}

/** The mean over each group of rows, of the values that are present and whose state is fixed. */
function groupMeans(values: Float32Array, groupEnds: Int32Array, state?: Uint8Array): Float32Array {
  const means = new Float32Array(groupEnds.length);
  for (let group = 0, row = 0; group < means.length; group++) {
    let sum = 0;
    let count = 0;
    for (const end = groupEnds[group]; row < end; row++) {
      if (Number.isNaN(values[row]) || (state !== undefined && state[row] !== PhaseState.fixed)) continue;
      sum += values[row];
      count++;
    }
    means[group] = sum / count;
  }
  return means;
}

/** A signal with other residuals. Those that are NaN become unusable. */
export function withResiduals(signal: SignalResiduals, residualMetres: Float32Array): SignalResiduals {
  const state = new Uint8Array(residualMetres.length);
  for (let row = 0; row < state.length; row++) if (!Number.isNaN(residualMetres[row])) state[row] = PhaseState.fixed;
  return { ...signal, residualMetres, state };
}

export function mapSignals<Table extends ResidualTable>(
  table: Table,
  change: (track: ResidualTrack, signal: SignalResiduals) => SignalResiduals,
): Table {
  const tracks = table.tracks.map((track) => ({ ...track, signals: track.signals.map((one) => change(track, one)) }));
  return { ...table, tracks };
}

function averageTrack(track: ResidualTrack, nodeOfEpoch: Int32Array, fixed: Uint8Array): ResidualTrack {
  const { epochIndex } = track;
  const ends = new Int32Array(epochIndex.length);
  let groups = 0;
  for (let row = 1; row <= epochIndex.length; row++) {
    if (row === epochIndex.length || nodeOfEpoch[epochIndex[row]] !== nodeOfEpoch[epochIndex[row - 1]])
      ends[groups++] = row;
  }
  const groupEnds = ends.subarray(0, groups);
  return {
    ...track,
    epochIndex: groupEnds.map((end) => nodeOfEpoch[epochIndex[end - 1]]),
    east: groupMeans(track.east, groupEnds),
    north: groupMeans(track.north, groupEnds),
    up: groupMeans(track.up, groupEnds),
    signals: track.signals.map((signal) => {
      const state = signal.state.slice();
      for (let row = 0; row < state.length; row++) if (!fixed[epochIndex[row]]) state[row] = PhaseState.unusable;
      return {
        ...withResiduals(signal, groupMeans(signal.residualMetres, groupEnds, state)),
        baseCn0DbHz: signal.baseCn0DbHz && groupMeans(signal.baseCn0DbHz, groupEnds),
        roverCn0DbHz: signal.roverCn0DbHz && groupMeans(signal.roverCn0DbHz, groupEnds),
      };
    }),
  };
}

/** Averaging costs multipath nothing, and makes a model's size independent of the sampling rate. */
export function averageOntoNodes(table: ResidualTable): NodeTable {
  const { seconds } = table;
  const stepSeconds = nodeStepSeconds(typicalIntervalSeconds(seconds));
  const nodeOfEpoch = new Int32Array(seconds.length);
  for (let epoch = 0; epoch < seconds.length; epoch++)
    nodeOfEpoch[epoch] = Math.round((seconds[epoch] - seconds[0]) / stepSeconds);
  const nodeCount = nodeOfEpoch[seconds.length - 1] + 1;
  return {
    ...table,
    stepSeconds,
    seconds: new Float64Array(nodeCount).map((_, node) => seconds[0] + node * stepSeconds),
    fixed: new Uint8Array(nodeCount).fill(1),
    tracks: table.tracks.map((track) => averageTrack(track, nodeOfEpoch, table.fixed)),
  };
}

/** The rows of each pass of a satellite, from `start` up to, but not including, `end`. */
export function passesOf({ epochIndex }: ResidualTrack, stepSeconds: number): { start: number; end: number }[] {
  const passes = [];
  for (let start = 0, row = 1; row <= epochIndex.length; row++) {
    if (row < epochIndex.length && (epochIndex[row] - epochIndex[row - 1] - 1) * stepSeconds < PASS_GAP_SECONDS) continue;
    passes.push({ start, end: row });
    start = row;
  }
  return passes;
}
