import type { Run, Summary } from '@stillpoint/contract';
import {
  BestChoices,
  DayTable,
  GainHistory,
  Headline,
  MethodTable,
  OptionsUsed,
  RunDisplacement,
  Warnings,
} from '@stillpoint/views';
import type { ComponentChildren } from 'preact';
import { get, runApi } from '../api/client';
import { useLoad } from '../api/use-load';
import { SeriesExplorer } from '../series/series-explorer';
import { StackedDaysCard } from '../series/stacked-days-card';
import { Tabs } from '../ui/page';
import { Loaded } from '../ui/states';
import { DayExplorer } from './day-explorer';
import { Downloads } from './downloads';
import { RunJobs } from './run-jobs';

interface Section {
  title: (summary: Summary) => string;
  content: (run: Run, summary: Summary) => ComponentChildren;
}

const SECTIONS: Record<string, Section> = {
  series: {
    title: () => 'Series',
    content: (run, summary) => (
      <>
        <SeriesExplorer runId={run.id} summary={summary} />
        <RunDisplacement summary={summary} />
      </>
    ),
  },
  days: {
    title: () => 'Days',
    content: (run, summary) => (
      <>
        <StackedDaysCard runId={run.id} summary={summary} />
        <DayTable days={summary.days} />
      </>
    ),
  },
  methods: {
    title: () => 'Methods',
    content: (_, { days }) => (
      <>
        <MethodTable days={days} />
        <GainHistory days={days} />
        <BestChoices days={days} />
      </>
    ),
  },
  signals: {
    title: ({ options }) => (options.vibration === undefined ? 'Sky and spectra' : 'Vibration, sky and spectra'),
    content: (run, { days }) => <DayExplorer runId={run.id} days={days} />,
  },
  log: {
    title: ({ warnings }) => (warnings.length > 0 ? `Warnings (${warnings.length})` : 'Log'),
    content: (run, { warnings, options }) => (
      <>
        <Warnings warnings={warnings} />
        <OptionsUsed options={options} />
        <RunJobs run={run} />
      </>
    ),
  },
  downloads: { title: () => 'Downloads', content: (run) => <Downloads run={run} /> },
};

export function RunResult({ run, tab = '' }: { run: Run; tab?: string }) {
  const loading = useLoad((signal) => get<Summary>(`${runApi(run.id)}/summary`, signal), []);
  const current = Object.hasOwn(SECTIONS, tab) ? tab : 'series';
  return (
    <Loaded loading={loading}>
      {(summary) => (
        <>
          <Headline summary={summary} />
          <Tabs
            path={['runs', run.id]}
            tabs={Object.fromEntries(Object.entries(SECTIONS).map(([name, { title }]) => [name, title(summary)]))}
            current={current}
          />
          {SECTIONS[current].content(run, summary)}
        </>
      )}
    </Loaded>
  );
}
