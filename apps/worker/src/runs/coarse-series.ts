import { COARSE_BUCKET_SECONDS, type Queries } from '@stillpoint/database';
import { type Enu, mapComponents, type PositionSeries, toDateMilliseconds } from '@stillpoint/gnss';

export interface CoarseSeries extends Enu<{ mean: number[]; min: number[]; max: number[] }> {
  startMilliseconds: number[];
  epochs: number[];
}

/** Float epochs can be decimetres off, so a bucket that has fixed epochs uses those alone. */
export function coarsen(series: PositionSeries): CoarseSeries {
  const { seconds, fixed } = series;
  const buckets: { index: number; epochs: number[] }[] = [];
  for (let epoch = 0; epoch < seconds.length; epoch++) {
    const index = Math.floor(seconds[epoch] / COARSE_BUCKET_SECONDS);
    if (buckets.at(-1)?.index !== index) buckets.push({ index, epochs: [] });
    buckets[buckets.length - 1].epochs.push(epoch);
  }
  const used = buckets.map(({ epochs }) =>
    epochs.some((epoch) => fixed[epoch]) ? epochs.filter((epoch) => fixed[epoch]) : epochs,
  );
  return {
    startMilliseconds: buckets.map(({ index }) => toDateMilliseconds(series.day, index * COARSE_BUCKET_SECONDS)),
    epochs: used.map((epochs) => epochs.length),
    ...mapComponents((component) => statisticsOf(series[component], used)),
  };
}

function statisticsOf(values: Float64Array, buckets: number[][]) {
  const statistics = { mean: [] as number[], min: [] as number[], max: [] as number[] };
  for (const epochs of buckets) {
    let sum = 0;
    let min = Infinity;
    let max = -Infinity;
    for (const epoch of epochs) {
      sum += values[epoch];
      min = Math.min(min, values[epoch]);
      max = Math.max(max, values[epoch]);
    }
    statistics.mean.push(sum / epochs.length);
    statistics.min.push(min);
    statistics.max.push(max);
  }
  return statistics;
}

/** By columns, which is several times quicker than `createMany`. */
export async function insertCoarseSeries(
  queries: Queries,
  siteId: string,
  method: string,
  coarse: CoarseSeries,
): Promise<void> {
  const { startMilliseconds, epochs, east, north, up } = coarse;
  await queries.$executeRaw`
    INSERT INTO coarse_series ("siteId", method, time, epochs,
      east, "eastMin", "eastMax", north, "northMin", "northMax", up, "upMin", "upMax")
    SELECT ${siteId}, ${method}, * FROM unnest(
      ${startMilliseconds.map((time) => new Date(time).toISOString())}::timestamptz[], ${epochs}::int[],
      ${east.mean}::float8[], ${east.min}::float8[], ${east.max}::float8[],
      ${north.mean}::float8[], ${north.min}::float8[], ${north.max}::float8[],
      ${up.mean}::float8[], ${up.min}::float8[], ${up.max}::float8[])`;
}
