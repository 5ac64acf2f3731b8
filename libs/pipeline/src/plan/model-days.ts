import { type GpsDay, parseDate } from '@stillpoint/gnss';
import type { RunOptions } from '../options';

/** Days after which the geometry repeats, where that is more than one. */
const CYCLE_DAYS: Partial<Record<string, number>> = { C: 7, R: 8, E: 10 };

export interface ModelDayChoice {
  /** In order of preference. */
  candidates: GpsDay[];
  /** How many of them to take, passing over days that fail. */
  count: number;
  /** Days one orbit cycle earlier. */
  cycleDays: GpsDay[];
}

/**
 * @param days every day that has data, ascending
 * @param systems those observed on `day`
 */
export function chooseModelDays(
  day: GpsDay,
  days: readonly GpsDay[],
  systems: readonly string[],
  { modelDays, changeDates }: Pick<RunOptions, 'modelDays' | 'changeDates'>,
): ModelDayChoice {
  const changes = changeDates.map((date) => parseDate(date) ?? -Infinity);
  const lastChange = Math.max(...changes.filter((change) => change <= day));
  const earlier = days.filter((other) => other < day && other >= lastChange);

  if (modelDays === 'first') return { candidates: earlier, count: 1, cycleDays: [] };
  if (typeof modelDays === 'string') {
    const [from = Infinity, to = -Infinity] = modelDays.split('..').map(parseDate);
    return { candidates: earlier.filter((other) => other >= from && other <= to), count: Infinity, cycleDays: [] };
  }
  const cycleDays = earlier.filter((other) => systems.some((system) => CYCLE_DAYS[system] === day - other));
  return { candidates: earlier.toReversed(), count: modelDays, cycleDays };
}
