import { COARSE_BUCKET_SECONDS, type Queries } from '@stillpoint/database';
import { type Enu, mapComponents, type PositionSeries, toDateMilliseconds } from '@stillpoint/gnss';

export interface CoarseSeries extends Enu<{ mean: number[]; min: number[]; max: number[] }> {
  startMilliseconds: number[];
  epochs: number[];
}

/** The epochs from `start` up to `end` whose `fixed` equals `quality`. */
interface Bucket {
  start: number;
  end: number;
  quality: number;
  epochs: number;
}

const bucketIndexOf = (seconds: number): number => Math.floor(seconds / COARSE_BUCKET_SECONDS);

/** Float epochs can be decimetres off, so a bucket that has fixed epochs uses those alone. */
function bucketsOf({ seconds, fixed }: PositionSeries): Bucket[] {
  const buckets: Bucket[] = [];
  for (let start = 0, end = 0; start < seconds.length; start = end) {
    const endSeconds = (bucketIndexOf(seconds[start]) + 1) * COARSE_BUCKET_SECONDS;
    let fixedEpochs = 0;
    do fixedEpochs += fixed[end++];
    while (end < seconds.length && seconds[end] < endSeconds);
    buckets.push({ start, end, quality: Math.min(fixedEpochs, 1), epochs: fixedEpochs || end - start });
  }
  return buckets;
}

export function coarsen(series: PositionSeries): CoarseSeries {
  const buckets = bucketsOf(series);
  return {
    startMilliseconds: buckets.map(({ start }) =>
      toDateMilliseconds(series.day, bucketIndexOf(series.seconds[start]) * COARSE_BUCKET_SECONDS),
    ),
    epochs: buckets.map(({ epochs }) => epochs),
    ...mapComponents((component) => statisticsOf(series[component], series.fixed, buckets)),
  };
}

function statisticsOf(values: Float64Array, fixed: Uint8Array, buckets: Bucket[]) {
  const statistics = { mean: [] as number[], min: [] as number[], max: [] as number[] };
  for (const { start, end, quality, epochs } of buckets) {
    let sum = 0;
    let min = Infinity;
    let max = -Infinity;
    for (let epoch = start; epoch < end; epoch++) {
      if (fixed[epoch] !== quality) continue;
      const value = values[epoch];
      sum += value;
      if (value < min) min = value;
      if (value > max) max = value;
    }
    statistics.mean.push(sum / epochs);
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
