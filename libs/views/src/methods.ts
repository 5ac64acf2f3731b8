import type { DaySummary, Method, MethodResult, SkippedMethod } from '@stillpoint/pipeline';
import { type Enu, mapEnu, mean } from './units';

export const METHOD_DESCRIPTIONS: Record<Method, string> = {
  raw: 'No correction',
  'sigma-delta': 'Weighted by C/N0',
  stacking: 'Less earlier days, one shift a day',
  'sigma-delta-stacking': 'Weighted by C/N0, then stacked',
  arta: 'Less earlier days, one shift a window',
  'sd-filter': 'Each satellite by its earlier passes',
  'sky-map': 'Each satellite by its place in the sky',
  best: 'Chosen on evidence from model days',
};

export const METHODS = Object.keys(METHOD_DESCRIPTIONS) as Method[];
const LEARNING_METHODS = METHODS.filter((method) => !['raw', 'sigma-delta', 'best'].includes(method));

export function resultOf<M extends Method>(day: DaySummary, method: M): MethodResult<M> | undefined {
  const result: MethodResult | SkippedMethod | undefined = day.methods[method];
  return result && !('skipped' in result) ? (result as MethodResult<M>) : undefined;
}

/** The methods that gave a result on any of the days. */
export const methodsOf = (days: readonly DaySummary[]): Method[] =>
  METHODS.filter((method) => days.some((day) => resultOf(day, method)));

/** What "after" shows: `best`, or else the last method that ran. */
export const correctedMethodOf = (days: readonly DaySummary[]): Method => methodsOf(days).at(-1) ?? 'raw';

/** The days that had earlier ones to learn from, or all where none had. Methods are compared on these. */
export function comparedDaysOf(days: readonly DaySummary[]): DaySummary[] {
  const solved = days.filter((day) => resultOf(day, 'raw'));
  const learnt = solved.filter((day) => LEARNING_METHODS.some((method) => resultOf(day, method)));
  if (learnt.length > 0) return learnt;
  return solved.length > 1 && resultOf(solved[1], 'best') ? solved.slice(1) : solved;
}

export interface MeanScore {
  days: number;
  rms: Enu;
  rms3d: number;
  rawRms3d: number;
  improvement: number;
  coverage: number;
  outliers: number;
}

/** The mean of a method's daily scores, over the days on which it ran. */
export function meanScoreOf(days: readonly DaySummary[], method: Method): MeanScore | undefined {
  const scores = days.flatMap((day) => resultOf<Method>(day, method) ?? []);
  if (scores.length === 0) return undefined;
  const rms3d = mean(scores.map((score) => score.rms3d));
  const rawRms3d = mean(days.flatMap((day) => (resultOf(day, method) && resultOf(day, 'raw')?.rms3d) ?? []));
  return {
    days: scores.length,
    rms: mapEnu((component) => mean(scores.map(({ rms }) => rms[component]))),
    rms3d,
    rawRms3d,
    improvement: mean(scores.map(({ improvement }) => improvement)),
    coverage: mean(scores.map(({ coverage }) => coverage)),
    outliers: mean(scores.map(({ outliers }) => outliers.east + outliers.north + outliers.up)),
  };
}

export function skipReasonOf(days: readonly DaySummary[], method: Method): string | undefined {
  const results = days.filter((day) => day.error === undefined).map((day) => day.methods[method]);
  return results.findLast((result): result is SkippedMethod => result !== undefined && 'skipped' in result)?.skipped;
}
