import type { GpsDay } from '@stillpoint/gnss';
import { savedModelPath } from '../results/saved-model';
import { bestOfSeriesStep } from '../steps/best-of-series';
import { bestStep, modelDayStep, sdFilterStep, siteModelStep, skyMapStep } from '../steps/satellite-methods';
import { NEEDS_OBSERVATIONS, type PlannedDay } from './planned-day';

const wantsSiteModel = (day: PlannedDay): boolean => day.wants('sd-filter', 'sky-map', 'best');

export async function planModelDay(day: PlannedDay): Promise<void> {
  const { table, options } = day;
  if (!table || !wantsSiteModel(day)) return;
  const { alpha, cn0Templates } = options;
  day.asModelDay = (await day.need('model day', modelDayStep, { table, alpha, cn0Templates }))?.artifact;
}

async function siteModelKey(day: PlannedDay, label: string, forDay: GpsDay, sources: readonly PlannedDay[]) {
  const days = sources.flatMap(({ asModelDay }) => asModelDay ?? []);
  if (days.length === 0) return undefined;
  const done = await day.need(label, siteModelStep, { forDay, days, alpha: day.options.alpha });
  return done?.files[savedModelPath(forDay)];
}

export async function planSiteModel(day: PlannedDay): Promise<void> {
  if (day.table) day.siteModel = await siteModelKey(day, 'site model', day.day, [...day.modelDays, ...day.cycleDays]);
}

/** The model to take away from a run. It is also the task that the next day will ask for. */
export async function planNextSiteModel(day: PlannedDay): Promise<void> {
  await siteModelKey(day, 'next site model', day.day + 1, day.nextModelDays);
}

export const planSatelliteMethod =
  (method: 'sd-filter' | 'sky-map') =>
  async (day: PlannedDay): Promise<void> => {
    const { table, siteModel: model } = day;
    const { raw } = day.series;
    if (!raw || !day.wants(method)) return;
    if (!table) return day.skip(method, NEEDS_OBSERVATIONS);
    if (!model) return day.skipForWantOfModels(method);
    await day.need(method, method === 'sd-filter' ? sdFilterStep : skyMapStep, { table, raw, model });
  };

export async function planBest(day: PlannedDay): Promise<void> {
  const { table, siteModel: model } = day;
  const { raw, 'sigma-delta': sigmaDelta } = day.series;
  if (!raw || !day.wants('best')) return;
  if (table && model) {
    await day.need('best', bestStep, { table, raw, model });
    if (!day.skipped.has('best')) return;
  }
  const sources = table ? [] : day.modelDays.filter(({ positionModels }) => positionModels.raw);
  const models = sources.flatMap(({ positionModels }) => positionModels.raw ?? []);
  const latest = sources.at(0)?.series.raw;
  await day.need('best', bestOfSeriesStep, {
    raw,
    sigmaDelta,
    stack: latest === undefined ? undefined : { models, latest },
  });
}
