import { baselineStep } from '../steps/baseline';
import { importPositionsStep, importResidualsStep } from '../steps/import';
import { artaStep, positionModelStep, stackingStep } from '../steps/position-methods';
import { rawStep, sigmaDeltaStep } from '../steps/solve';
import { systemComparisonStep } from '../steps/system-comparison';
import { planDisplacement } from './displacement';
import { NEEDS_OBSERVATIONS, type PlannedDay } from './planned-day';
import { planBest, planModelDay, planNextSiteModel, planSatelliteMethod, planSiteModel } from './satellite-methods';
import { planVibration } from './vibration';

/** Asks for one day's steps. Everything from earlier stages, on this day and its model days, is settled by then. */
type Planning = (day: PlannedDay) => Promise<void>;

export interface Stage {
  name: string;
  /** Whether days outside the run's range need it too, to serve as model days. */
  buildsModels: boolean;
  plan: Planning[];
}

/** The step without which a day has nothing. */
export async function planSource(day: PlannedDay): Promise<void> {
  if (day.source.kind === 'observations') {
    day.table = (await day.need('baseline', baselineStep, day.source.input))?.artifact;
  } else if (day.source.kind === 'positions') {
    await day.need('raw', importPositionsStep, day.source.input);
    if (day.source.input.residuals.length > 0) {
      day.table = (await day.need('residual table', importResidualsStep, day.source.input))?.artifact;
    }
  }
  day.error ??= day.skipped.get('baseline') ?? day.skipped.get('raw');
}

async function planRaw(day: PlannedDay): Promise<void> {
  if (day.table && day.source.kind === 'observations') await day.need('raw', rawStep, { table: day.table });
  day.error ??= day.skipped.get('raw');
}

async function planSigmaDelta(day: PlannedDay): Promise<void> {
  const { table, series, options } = day;
  if (!series.raw || !day.wants('sigma-delta', 'sigma-delta-stacking', 'arta', 'best')) return;
  if (!table) return day.skip('sigma-delta', NEEDS_OBSERVATIONS);
  const { alpha, cn0Templates } = options;
  await day.need('sigma-delta', sigmaDeltaStep, { table, raw: series.raw, alpha, cn0Templates });
}

/** ARTA works on `sigma-delta`, or else on `raw`. */
const artaSource = (day: PlannedDay): 'sigma-delta' | 'raw' => (day.series['sigma-delta'] ? 'sigma-delta' : 'raw');

const planPositionModel =
  (method: 'raw' | 'sigma-delta'): Planning =>
  async (day) => {
    const series = day.series[method];
    const isWanted =
      day.wants(method === 'raw' ? 'stacking' : 'sigma-delta-stacking') || (!day.table && day.wants('best'));
    if (!series || !(isWanted || (day.wants('arta') && artaSource(day) === method))) return;
    const input = { method, series, smoother: day.options.smoother };
    day.positionModels[method] = (await day.need(`${method} model`, positionModelStep, input))?.artifact;
  };

const planStacking =
  (method: 'stacking' | 'sigma-delta-stacking', source: 'raw' | 'sigma-delta'): Planning =>
  async (day) => {
    const { raw, [source]: series } = day.series;
    if (!raw || !day.wants(method)) return;
    if (!series) return day.skip(method, day.skipped.get(source) ?? NEEDS_OBSERVATIONS);
    const models = day.modelsFor(method, (modelDay) => modelDay.positionModels[source]);
    if (models)
      await day.need(method, stackingStep, { method, raw, series, models, criterion: day.options.shiftCriterion });
  };

async function planArta(day: PlannedDay): Promise<void> {
  const { raw, [artaSource(day)]: series } = day.series;
  if (!raw || !series || !day.wants('arta')) return;
  const models = day.modelsFor('arta', (modelDay) => modelDay.positionModels[artaSource(modelDay)]);
  const { shiftCriterion: criterion, artaWindow: windowSeconds } = day.options;
  if (models) await day.need('arta', artaStep, { raw, series, models, criterion, windowSeconds });
}

async function planSystemComparison(day: PlannedDay): Promise<void> {
  const { table, options } = day;
  if (!options.compareSystems) return;
  if (!table) return day.skip('system comparison', 'Systems cannot be compared where only positions were given.');
  await day.need('system comparison', systemComparisonStep, { table, elevationMaskDeg: options.elevationMask });
}

/** What follows each day's source. The tasks of a stage can all run at once. */
export const STAGES: Stage[] = [
  { name: 'positions', buildsModels: true, plan: [planRaw] },
  { name: 'weights', buildsModels: true, plan: [planSigmaDelta] },
  {
    name: 'models',
    buildsModels: true,
    plan: [planPositionModel('raw'), planPositionModel('sigma-delta'), planModelDay],
  },
  { name: 'site models', buildsModels: false, plan: [planSiteModel, planNextSiteModel] },
  {
    name: 'corrections',
    buildsModels: false,
    plan: [
      planStacking('stacking', 'raw'),
      planStacking('sigma-delta-stacking', 'sigma-delta'),
      planArta,
      planSatelliteMethod('sd-filter'),
      planSatelliteMethod('sky-map'),
      planBest,
      planDisplacement,
      planVibration,
      planSystemComparison,
    ],
  },
];
