import { type Component, type Enu, mapComponents, type PositionSeries } from '@stillpoint/gnss';
import type { Band } from '@stillpoint/signal';
import { buildPositionModel } from '../positions/model';
import { pick, trustedEpochs } from '../positions/score';
import { stackModels } from '../positions/stack';
import { alignColumn, type Column, filterColumn, type VibrationFilter } from './column-filters';

/** What a filter kept, in metres about an arbitrary level. NaN where it could not say. */
export interface Motion extends Enu<Float64Array> {
  seconds: Float64Array;
}

function trustedColumn(series: PositionSeries, component: Component): Column {
  const epochs = trustedEpochs(series);
  return { seconds: pick(series.seconds, epochs), values: pick(series[component], epochs) };
}

/** The still day's coordinates at the one shift that fits best. Undefined where the two days share no sky. */
function alignedReference(series: PositionSeries, seconds: Float64Array, still: PositionSeries) {
  const model = buildPositionModel(still);
  const aligned = model && stackModels(series, [model], 'rms')?.aligned[0];
  if (!aligned) return undefined;
  const { shiftSeconds, ageDays } = aligned;
  return mapComponents((component) =>
    alignColumn(trustedColumn(still, component), seconds, shiftSeconds, shiftSeconds / ageDays),
  );
}

/** Filters each coordinate of the solved series. */
export function filterPositions(
  filter: VibrationFilter,
  series: PositionSeries,
  band: Band,
  still?: PositionSeries,
): Motion {
  const { seconds } = trustedColumn(series, 'east');
  const reference = filter === 'adaptive' && still ? alignedReference(series, seconds, still) : undefined;
  return {
    seconds,
    ...mapComponents((component) =>
      filterColumn(filter, trustedColumn(series, component), band, reference?.[component]),
    ),
  };
}
