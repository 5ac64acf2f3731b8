import { displacementStep } from '../steps/displacement';
import type { PlannedDay } from './planned-day';

/**
 * Both days are taken uncorrected and weighted alike. The reference day has no model, and what a model would remove
 * from a day's mean is the same on both.
 */
export async function planDisplacement(day: PlannedDay): Promise<void> {
  const { referenceDay } = day;
  const method = day.series['sigma-delta'] && (referenceDay ?? day).series['sigma-delta'] ? 'sigma-delta' : 'raw';
  const series = day.series[method];
  const reference = day.options.referencePosition ?? referenceDay?.series[method];
  if (!series || !reference) return;
  day.position = (await day.need('displacement', displacementStep, { method, series, reference }))?.artifact;
}
