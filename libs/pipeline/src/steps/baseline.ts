import { type BaselineOptions, processBaseline, type ResidualTable } from '@stillpoint/baseline';
import {
  type AntennaCalibration,
  type GpsDay,
  mergeNavigation,
  type Navigation,
  type Observations,
} from '@stillpoint/gnss';
import { shareOf } from '@stillpoint/multipath';
import { loadAll, type Ref, type Step } from '../engine/step';

export interface BaselineInput {
  day: GpsDay;
  base: Ref<Observations>[];
  rover: Ref<Observations>[];
  navigation: Ref<Navigation>[];
  antennas: Ref<AntennaCalibration[]>[];
  options: BaselineOptions;
}

/** Fixes a day's ambiguities, once for every method. */
export const baselineStep: Step<BaselineInput, ResidualTable> = {
  name: 'baseline',
  version: 1,
  async run(input, store) {
    const [base, rover, navigation, antennas] = await Promise.all([
      loadAll(store, input.base),
      loadAll(store, input.rover),
      loadAll(store, input.navigation),
      loadAll(store, input.antennas),
    ]);
    const { table, report } = processBaseline(
      {
        day: input.day,
        base,
        rover,
        navigation: mergeNavigation(navigation),
        antennas: antennas.length > 0 ? antennas.flat() : undefined,
      },
      input.options,
    );
    const { warnings, ...baseline } = report;
    return { artifact: table, summary: { warnings, baseline, fixedShare: shareOf(table.fixed) } };
  },
};
