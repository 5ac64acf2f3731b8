import type { Table } from '@stillpoint/formats';
import { InputError } from '@stillpoint/gnss';
import { samplingInterval } from '@stillpoint/signal';
import { printable } from '../text-table';
import { UsageError } from '../usage';
import { type FilterFlags, SECONDS_PER_UNIT } from './flags';

const NAME_OF_TIME = /^(t|time|date|datetime|timestamp|epoch|seconds)(?![a-z\d])/i;
/** From 1980 to 2070, as spreadsheets and as Modified Julian Dates count them. */
const DAY_NUMBERS = { first: 29_221, last: 77_000 };

/** A first column that wanders up and down, beside one that is named as a time, holds measurements. */
export function assertTimeComesFirst({ timeName, seconds, columns }: Table): void {
  const named = columns.find(({ name }) => NAME_OF_TIME.test(name));
  if (!named || NAME_OF_TIME.test(timeName)) return;
  const steps = seconds.subarray(1).map((time, row) => time - seconds[row]);
  if (steps.some((step) => step > 0) && steps.some((step) => step < 0)) {
    throw new InputError(printable(`"${timeName}" does not hold times. Move "${named.name}" to the first column.`));
  }
}

/** Loggers step by whole milliseconds, and a step of seconds or minutes is no such share of a day. */
function looksLikeDayNumbers(seconds: Float64Array): boolean {
  const milliseconds = 1000 * Math.abs(samplingInterval(seconds));
  const isWhole = milliseconds > 0.5 && Math.abs(milliseconds - Math.round(milliseconds)) < 0.01;
  return seconds[0] > DAY_NUMBERS.first && seconds[0] < DAY_NUMBERS.last && milliseconds < 1000 && !isWhole;
}

export function secondsOf({ seconds, timeTexts }: Table, unit: FilterFlags['timeUnit']): Float64Array {
  const last = seconds.length - 1;
  const arePlain = [0, last].every((row) => seconds[row] === Number(timeTexts[row].replace(',', '.')));
  if (unit === undefined) {
    if (arePlain && looksLikeDayNumbers(seconds)) {
      console.error('warning: The times were read as seconds. If they count days, add --time-unit d.');
    }
    return seconds;
  }
  if (!arePlain) throw new UsageError("--time-unit is for plain numbers, but this table's times have their own unit.");
  return seconds.map((time) => time * SECONDS_PER_UNIT[unit]);
}
