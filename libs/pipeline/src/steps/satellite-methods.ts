import type { ResidualTable } from '@stillpoint/baseline';
import type { GpsDay, PositionSeries } from '@stillpoint/gnss';
import {
  applyBest,
  applySdFilter,
  applySkyMap,
  buildModelDay,
  buildSiteModel,
  type ModelDay,
  type SdFilterFindings,
  type SiteModel,
  skyMapFigure,
} from '@stillpoint/multipath';
import type { ObjectStore } from '@stillpoint/storage';
import { load, loadAll, loadBytes, type Ref, type Step } from '../engine/step';
import { decodeSavedModel, encodeSavedModel, savedModelPath } from '../results/saved-model';
import { methodOutput } from './method-output';
import { MOVED_WARNING } from './position-methods';
import type { Weighting } from './solve';

const DISTURBED_WARNING =
  'For part of the day the rover moved or an integer is wrong. That part is left out of its model.';

export const modelDayStep: Step<{ table: Ref<ResidualTable> } & Weighting, ModelDay> = {
  name: 'model-day',
  version: 1,
  async run({ table, alpha, cn0Templates }, store) {
    const day = buildModelDay(await load(store, table), alpha, cn0Templates);
    if ('unfit' in day) return { summary: { warnings: [day.unfit] } };
    const warnings = [day.moved && MOVED_WARNING, day.disturbed && DISTURBED_WARNING];
    return { artifact: day, summary: { warnings: warnings.filter((warning) => warning !== false) } };
  },
};

/** The saved model is the very file that the day's corrections read. */
export const siteModelStep: Step<{ forDay: GpsDay; days: Ref<ModelDay>[]; alpha: number }> = {
  name: 'site-model',
  version: 1,
  async run({ forDay, days, alpha }, store) {
    const model = buildSiteModel(await loadAll(store, days), alpha);
    return { files: { [savedModelPath(forDay)]: encodeSavedModel(model) } };
  },
};

export interface SatelliteMethodInput {
  table: Ref<ResidualTable>;
  raw: Ref<PositionSeries>;
  /** The key of a saved model. */
  model: string;
}

const loadInput = (
  store: ObjectStore,
  input: SatelliteMethodInput,
): Promise<[ResidualTable, PositionSeries, SiteModel]> =>
  Promise.all([load(store, input.table), load(store, input.raw), loadBytes(store, input.model).then(decodeSavedModel)]);

const NOT_COVERED = { skipped: 'No model day saw the satellites in the same part of the sky.' };

function manoeuvreWarnings({ satellites }: SdFilterFindings): string[] {
  return satellites
    .filter(({ status }) => status === 'manoeuvred')
    .map(({ satellite }) => `${satellite} has been manoeuvred, so sd-filter leaves it uncorrected.`);
}

export const sdFilterStep: Step<SatelliteMethodInput> = {
  name: 'sd-filter',
  version: 1,
  async run(input, store) {
    const [table, raw, model] = await loadInput(store, input);
    const { series, findings } = applySdFilter(table, model);
    if (!series.corrected.includes(1)) return NOT_COVERED;
    return methodOutput('sd-filter', series, raw, findings, manoeuvreWarnings(findings));
  },
};

export const skyMapStep: Step<SatelliteMethodInput> = {
  name: 'sky-map',
  version: 1,
  async run(input, store) {
    const [table, raw, model] = await loadInput(store, input);
    const { series, findings } = applySkyMap(table, model);
    if (!series.corrected.includes(1)) return NOT_COVERED;
    return { ...methodOutput('sky-map', series, raw, findings), figures: { skyMap: model.skyMaps.map(skyMapFigure) } };
  },
};

export const bestStep: Step<SatelliteMethodInput> = {
  name: 'best',
  version: 1,
  async run(input, store) {
    const [table, raw, model] = await loadInput(store, input);
    const { series, findings } = applyBest(table, model);
    return methodOutput('best', series, raw, findings);
  },
};
