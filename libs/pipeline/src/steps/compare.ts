import type { PositionSeries } from '@stillpoint/gnss';
import type { Done } from '../engine/outcome';
import { loadAll, type Ref, type Step } from '../engine/step';
import { type Method, METHODS } from '../options';
import { jsonBytes } from '../results/json';
import { type DayFigures, type DaySummary, type MethodResults, SUMMARY_FORMAT_VERSION } from '../summary';

interface CompareInput {
  date: string;
  methods: Method[];
  raw: Ref<PositionSeries>;
  best?: Ref<PositionSeries>;
  /** What each of the day's steps contributed. */
  parts: Pick<Done, 'summary' | 'figures'>[];
  /** Labels and reasons. */
  skipped: [string, string][];
}

/** One day's part of the report. */
export interface ComparedDay {
  summary: DaySummary;
  figures: DayFigures;
}

const mergeAll = <T extends object>(parts: readonly (T | undefined)[]): T =>
  parts.reduce<T>((merged, part) => ({ ...merged, ...part }), {} as T);

function summarise({ date, methods: wanted, parts, skipped }: CompareInput): DaySummary {
  const summaries = parts.map(({ summary }) => summary ?? {});
  const results = mergeAll(summaries.map(({ methods }) => methods));
  const reasons = new Map(skipped);
  const methods: MethodResults = Object.fromEntries(
    METHODS.filter((method) => method === 'raw' || wanted.includes(method)).map((method) => [
      method,
      results[method] ?? { skipped: reasons.get(method) ?? 'A step that it depends on gave no result.' },
    ]),
  );
  const otherReasons = skipped
    .filter(([label]) => !METHODS.some((method) => method === label))
    .map(([, reason]) => reason);
  return {
    date,
    epochs: 0,
    fixedShare: 0,
    ...mergeAll(summaries),
    models: mergeAll(summaries.map(({ models }) => models)),
    methods,
    warnings: [...new Set([...summaries.flatMap(({ warnings }) => warnings ?? []), ...otherReasons])],
  };
}

/** Puts a day's methods side by side. */
export const compareStep: Step<CompareInput, ComparedDay> = {
  name: 'compare',
  version: 1,
  async run(input, store) {
    const drawn = await loadAll(
      store,
      input.parts.flatMap(({ figures }) => figures ?? []),
    );
    const figures: DayFigures = { formatVersion: SUMMARY_FORMAT_VERSION, date: input.date, ...mergeAll(drawn) };
    return {
      artifact: { summary: summarise(input), figures },
      files: { [`figures/${input.date}.json`]: jsonBytes(figures) },
    };
  },
};
