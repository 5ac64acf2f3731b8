import type { PositionSeries } from '@stillpoint/gnss';
import {
  applyArta,
  applyStacking,
  type ArtaOptions,
  buildPositionModel,
  type PositionModel,
  type ShiftCriterion,
  type Smoother,
} from '@stillpoint/multipath';
import type { ObjectStore } from '@stillpoint/storage';
import { load, loadAll, type Ref, type Step } from '../engine/step';
import { methodOutput } from './method-output';

interface CorrectionInput {
  raw: Ref<PositionSeries>;
  series: Ref<PositionSeries>;
  models: Ref<PositionModel>[];
}

export const MOVED_WARNING =
  'The position drifted or stepped during the day, by movement or through the atmosphere. That is left out of its model for later days.';
const NO_OVERLAP = { skipped: 'No model day covers the same time of day.' };

const loadInput = (store: ObjectStore, { raw, series, models }: CorrectionInput) =>
  Promise.all([load(store, raw), load(store, series), loadAll(store, models)]);

export const positionModelStep: Step<
  { method: 'raw' | 'sigma-delta'; series: Ref<PositionSeries>; smoother: Smoother },
  PositionModel
> = {
  name: 'position-model',
  version: 1,
  async run({ method, series, smoother }, store) {
    const model = buildPositionModel(await load(store, series), smoother);
    if (!model) return { skipped: 'The day has too few fixed epochs for a model.' };
    const warnings = model.moved ? [MOVED_WARNING] : [];
    return { artifact: model, summary: { models: { [method]: model.smoothing }, warnings } };
  },
};

export const stackingStep: Step<
  CorrectionInput & { method: 'stacking' | 'sigma-delta-stacking'; criterion: ShiftCriterion }
> = {
  name: 'stacking',
  version: 1,
  async run(input, store) {
    const [raw, series, models] = await loadInput(store, input);
    const result = applyStacking(series, models, input.criterion);
    return result ? methodOutput(input.method, result.series, raw, result.findings) : NO_OVERLAP;
  },
};

export const artaStep: Step<CorrectionInput & ArtaOptions> = {
  name: 'arta',
  version: 1,
  async run(input, store) {
    const [raw, series, models] = await loadInput(store, input);
    const result = applyArta(series, models, input, raw);
    if (!result) return NO_OVERLAP;
    return { ...methodOutput('arta', result.series, raw, result.findings), figures: { artaShifts: result.shifts } };
  },
};
