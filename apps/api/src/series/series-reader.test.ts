import { parseDate } from '@stillpoint/gnss';
import { SeriesReader } from './series-reader';
import { rangeOf } from './time-range';

/** Thins 30 days that each hold `hours` at 30 s to 1000 points. */
async function thinMonth(hours) {
  const dates = Array.from({ length: 30 }, (_, day) => new Date(Date.UTC(2024, 4, day + 1)).toISOString().slice(0, 10));
  const days = dates.map((date) => ({ method: 'raw', start: Date.parse(date), key: date, hasCoarseRows: true }));
  const seconds = Float64Array.from({ length: hours * 120 }, (_, epoch) => 30 * epoch);
  const flags = new Uint8Array(seconds.length);
  const columns = {
    seconds,
    east: seconds,
    north: seconds,
    up: seconds,
    satellites: flags,
    fixed: flags,
    corrected: flags,
  };
  let daysOpened = 0;
  const fullRate = async (date) => (daysOpened++, { day: parseDate(date), ...columns });
  const width = await new SeriesReader(days, rangeOf({}), { fullRate }).widthFor(1000);
  return { widthSeconds: width / 1000, daysOpened };
}

test('a month of short sessions is thinned by the hours that it covers', async () => {
  expect(await thinMonth(2)).toEqual({ widthSeconds: 240, daysOpened: 30 });
});

test('of a month of whole days, only the first is opened', async () => {
  expect(await thinMonth(24)).toEqual({ widthSeconds: 3600, daysOpened: 1 });
});
