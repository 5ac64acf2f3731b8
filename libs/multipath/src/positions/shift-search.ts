import { COMPONENTS, type Enu, mapComponents, type PositionSeries, SECONDS_PER_DAY } from '@stillpoint/gnss';
import { endSecondsOf, type Grid, positionOn, valueAt } from './grid';

/** GPS geometry comes this much earlier each day, in seconds. */
export const DAILY_ADVANCE = { least: 236, typical: 246, most: 256 } as const;

export type ShiftCriterion = 'rms' | 'correlation';

/** Epochs of the day being corrected, on which shifts are compared. */
export interface Samples extends Enu<Float64Array> {
  seconds: Float64Array;
}

/** At most `limit` of the epochs, evenly spread, about the first one's position. */
export function samplesOf(series: PositionSeries, epochs: Int32Array, limit: number): Samples {
  const count = Math.min(limit, epochs.length);
  const take = (column: Float64Array, origin: number): Float64Array => {
    const taken = new Float64Array(count);
    for (let row = 0; row < count; row++)
      taken[row] = column[epochs[Math.floor((row * epochs.length) / count)]] - origin;
    return taken;
  };
  return {
    seconds: take(series.seconds, 0),
    ...mapComponents((component) => take(series[component], series[component][epochs[0]])),
  };
}

/** Where on a model day a shifted time falls. What runs past its midnight comes from one repeat earlier. */
export function positionOnModelDay(model: Grid, shiftedSeconds: number): number {
  const isPastEnd = shiftedSeconds > endSecondsOf(model);
  return positionOn(model, isPastEnd ? shiftedSeconds - (SECONDS_PER_DAY - DAILY_ADVANCE.typical) : shiftedSeconds);
}

/** Sums of squares and products about the two means, so that a displacement cannot steer a search. */
export interface Agreement {
  count: number;
  samples: number;
  model: number;
  cross: number;
}

/** @param positions for each sample, the fractional node of `column` that it is compared with */
export function agreementOf(values: Float64Array, column: Float64Array, positions: Float64Array): Agreement {
  let count = 0;
  let sumX = 0;
  let sumY = 0;
  let sumXX = 0;
  let sumYY = 0;
  let sumXY = 0;
  for (let row = 0; row < values.length; row++) {
    const y = valueAt(column, positions[row]);
    if (Number.isNaN(y)) continue;
    const x = values[row];
    count++;
    sumX += x;
    sumY += y;
    sumXX += x * x;
    sumYY += y * y;
    sumXY += x * y;
  }
  const share = 1 / Math.max(1, count);
  return {
    count,
    samples: sumXX - sumX * sumX * share,
    model: sumYY - sumY * sumY * share,
    cross: sumXY - sumX * sumY * share,
  };
}

export const correlationOf = ({ samples, model, cross }: Omit<Agreement, 'count'>): number =>
  samples > 0 && model > 0 ? cross / Math.sqrt(samples * model) : 0;

const LEAST_SAMPLES = 5;

/** How well the model fits at a shift: higher is better, and −∞ where the two barely overlap. */
export function fitAtShift(
  samples: Samples,
  model: Grid,
  criterion: ShiftCriterion,
  locate: (model: Grid, shiftedSeconds: number) => number,
): (shiftSeconds: number) => number {
  const positions = new Float64Array(samples.seconds.length);
  return (shiftSeconds) => {
    for (let row = 0; row < positions.length; row++)
      positions[row] = locate(model, samples.seconds[row] + shiftSeconds);
    const total = { count: 0, samples: 0, model: 0, cross: 0 };
    for (const component of COMPONENTS) {
      const part = agreementOf(samples[component], model[component], positions);
      total.count = part.count;
      total.samples += part.samples;
      total.model += part.model;
      total.cross += part.cross;
    }
    if (total.count < LEAST_SAMPLES) return -Infinity;
    // The variance that subtracting the model removes. Unlike the variance left, it does not favour a short overlap.
    return criterion === 'rms' ? 2 * total.cross - total.model : correlationOf(total);
  };
}

/** The best shift in a range: a scan in steps, then halving about the peak. Undefined where nothing fits. */
export function searchShift(
  fit: (shiftSeconds: number) => number,
  range: { centreSeconds: number; reachSeconds: number; stepSeconds: number; resolutionSeconds: number },
): number | undefined {
  const { centreSeconds, reachSeconds } = range;
  const steps = Math.ceil(reachSeconds / range.stepSeconds);
  let best = { shift: centreSeconds, fit: fit(centreSeconds) };
  const tryEitherSide = (middle: number, offset: number): void => {
    for (const shift of [middle - offset, middle + offset]) {
      if (Math.abs(shift - centreSeconds) > reachSeconds + 1e-9) continue;
      const candidate = fit(shift);
      if (candidate > best.fit) best = { shift, fit: candidate };
    }
  };
  for (let step = 1; step <= steps; step++) tryEitherSide(centreSeconds, (step * reachSeconds) / steps);
  if (best.fit === -Infinity) return undefined;
  for (let offset = reachSeconds / steps / 2; offset >= range.resolutionSeconds; offset /= 2)
    tryEitherSide(best.shift, offset);
  return best.shift;
}
