import { COMPONENTS, type Enu, mapComponents } from '@stillpoint/gnss';
import { difference, quantile, quantileInPlace, robustSigma } from '@stillpoint/signal';
import { clippedMean } from '../clipped-mean';
import { runningTotals } from '../running-totals';
import { fitLevel } from './level-fit';

const BLOCK_SECONDS = 60;
/** Multipath mostly averages out within this many blocks, so their means show the noise of a level. */
const NOISE_WINDOW_BLOCKS = 10;
/** A shorter series has one level. */
const LEAST_BLOCKS = 2.5 * NOISE_WINDOW_BLOCKS;
/** With no more blocks than this the noise is poorly known, and a movement must be twice as clear. */
const DOUBTFUL_BLOCKS = 120;
const LEAST_NOISE_METRES = 1e-5;
/** A level that wanders less than this many times the noise of a window is taken out, but is not worth a word. */
const REPORTED_RANGE = 4;

/** The first row of each block, and then the number of rows. */
function blockStarts(seconds: Float64Array): number[] {
  const starts = [0];
  for (let row = 1; row < seconds.length; row++)
    if (seconds[row] >= seconds[starts[starts.length - 1]] + BLOCK_SECONDS - 0.01) starts.push(row);
  return [...starts, seconds.length];
}

/** The changes between neighbouring windows, scaled to the noise of one block over long times. */
function windowChanges(levels: Float64Array): Float64Array {
  const totals = runningTotals(levels);
  const windowAt = (block: number): number => (totals[block + NOISE_WINDOW_BLOCKS] - totals[block]) / NOISE_WINDOW_BLOCKS;
  return levels
    .subarray(2 * NOISE_WINDOW_BLOCKS - 1)
    .map((_, block) => (windowAt(block + NOISE_WINDOW_BLOCKS) - windowAt(block)) * Math.sqrt(NOISE_WINDOW_BLOCKS / 2));
}

/** Robust, since a movement spoils only a few of the changes. */
const longRunNoise = (columns: Float64Array[]): number =>
  Math.max(LEAST_NOISE_METRES, robustSigma(columns.flatMap((levels) => [...windowChanges(levels)])));

/** The day's usual unrest over that around each block, at most 1: positions are poorer while the geometry is weak. */
function calmness(scaled: Float64Array[]): Float64Array {
  const changes = scaled[0]
    .subarray(1)
    .map((_, block) => Math.hypot(...scaled.map((column) => column[block + 1] - column[block])));
  const usual = quantile(changes, 0.75);
  return scaled[0].map((_, block) => {
    const around = changes.subarray(Math.max(0, block - NOISE_WINDOW_BLOCKS), block + NOISE_WINDOW_BLOCKS);
    return Math.min(1, usual / quantile(around, 0.75)) || 1;
  });
}

/** The row from `start` to `end` at which the positions pass from one level to the other. */
function stepRow(values: Enu<Float64Array>, noise: Enu, start: number, end: number, before: Enu, after: Enu): number {
  let best = { row: start, gain: 0 };
  let gain = 0;
  for (let row = start; row < end; row++) {
    for (const axis of COMPONENTS)
      gain += ((values[axis][row] - after[axis]) ** 2 - (values[axis][row] - before[axis]) ** 2) / noise[axis] ** 2;
    if (gain > best.gain) best = { row: row + 1, gain };
  }
  return best.row;
}

/** The level at each row, or undefined where the series is too short to tell one from multipath. */
function movingLevel(seconds: Float64Array, values: Enu<Float64Array>, twins: readonly Enu<Float64Array>[]) {
  const starts = blockStarts(seconds);
  const count = starts.length - 1;
  if (count < LEAST_BLOCKS) return undefined;
  const scratch = new Float64Array(Math.max(...starts.slice(1).map((end, block) => end - starts[block])));
  const perBlock = (column: Float64Array): Float64Array =>
    new Float64Array(count).map((_, block) => {
      for (let row = starts[block]; row < starts[block + 1]; row++) scratch[row - starts[block]] = column[row];
      return quantileInPlace(scratch, 0.5, starts[block + 1] - starts[block]);
    });
  const times = perBlock(seconds);
  const blocks = mapComponents((axis) => perBlock(values[axis]));
  const samples = twins.length > 0 ? twins.map((twin) => mapComponents((axis) => perBlock(twin[axis]))) : [blocks];
  const noise = mapComponents((axis) => longRunNoise(samples.map((sample) => sample[axis])));
  const scale = (series: Enu<Float64Array>): Float64Array[] =>
    COMPONENTS.map((axis) => series[axis].map((value) => (value - series[axis][0]) / noise[axis]));
  const calmInSamples = calmness(samples.flatMap(scale));
  const calm = calmness(scale(blocks)).map((value, block) => Math.min(value, calmInSamples[block]));
  const { edges, residuals } = fitLevel(times, scale(blocks), calm, 1 + DOUBTFUL_BLOCKS / count / samples.length);
  const fitted = mapComponents((axis, index) =>
    blocks[axis].map((value, block) => value - noise[axis] * residuals[index][block]),
  );

  const levelOf = (block: number): Enu => mapComponents((axis) => fitted[axis][block]);
  const bounds = [0, ...edges, count];
  const firstRows = bounds.map((block, index) =>
    index === 0 || block === count
      ? starts[block]
      : stepRow(values, noise, starts[block - 1], starts[block + 1], levelOf(block - 1), levelOf(block)),
  );
  const level = mapComponents((axis) => {
    const column = new Float64Array(seconds.length);
    bounds.slice(1).forEach((end, piece) => {
      for (let row = firstRows[piece], block = bounds[piece]; row < firstRows[piece + 1]; row++) {
        while (block + 1 < end && times[block + 1] <= seconds[row]) block++;
        const isBetween = block + 1 < end && seconds[row] > times[block];
        const rate = isBetween
          ? (fitted[axis][block + 1] - fitted[axis][block]) / (times[block + 1] - times[block])
          : 0;
        column[row] = fitted[axis][block] + rate * (seconds[row] - times[block]);
      }
    });
    return column;
  });
  const rangeOf = (axis: keyof Enu): number => Math.max(...fitted[axis]) - Math.min(...fitted[axis]);
  const moved = COMPONENTS.some(
    (axis) => rangeOf(axis) > (REPORTED_RANGE * noise[axis]) / Math.sqrt(NOISE_WINDOW_BLOCKS),
  );
  return { level, moved };
}

/**
 * The positions about the day's own level. That level is one point, unless the antenna stepped, crept or swayed during
 * the day: then it follows the movement, which would otherwise come back as a false signal on every later day.
 * @param twins series with the same errors and no movement, if there are any: they show the noise better
 */
export function aboutOwnLevel(
  seconds: Float64Array,
  values: Enu<Float64Array>,
  twins: readonly Enu<Float64Array>[] = [],
): { offsets: Enu<Float64Array>; moved: boolean } {
  const found = movingLevel(seconds, values, twins);
  const offsets = mapComponents((axis) => {
    const column = found ? difference(values[axis], found.level[axis]) : values[axis].slice();
    const centre = clippedMean(column).mean;
    for (let row = 0; row < column.length; row++) column[row] -= centre;
    return column;
  });
  return { offsets, moved: found?.moved ?? false };
}
