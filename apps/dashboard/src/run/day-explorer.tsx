import type { DayFigures, DaySummary } from '@stillpoint/contract';
import { type Component, COMPONENTS, DayDetails, signalsOf } from '@stillpoint/views';
import { useState } from 'preact/hooks';
import { get, runApi } from '../api/client';
import { useLoad } from '../api/use-load';
import { Menu, Switch } from '../ui/controls';
import { Loaded } from '../ui/states';

export function DayExplorer({ runId, days }: { runId: string; days: readonly DaySummary[] }) {
  const dates = days.filter(({ error }) => error === undefined).map(({ date }) => date);
  const [date, setDate] = useState(dates[dates.length - 1]);
  const [component, setComponent] = useState<Component>('up');
  const [chosenSignal, setSignal] = useState<string>();
  const loading = useLoad((stop) => get<DayFigures>(`${runApi(runId)}/files/figures/${date}.json`, stop), [date]);
  const signals = loading.value ? signalsOf(loading.value) : [];
  const signal = signals.find((name) => name === chosenSignal) ?? signals[0];
  const controls = {
    component: <Switch label="Component" choices={COMPONENTS} value={component} onChange={setComponent} />,
    signal: signals.length > 1 && <Menu label="Signal" choices={signals} value={signal} onChange={setSignal} />,
  };
  return (
    <>
      <div class="controls">
        <Menu label="Day" choices={dates} value={date} onChange={setDate} />
      </div>
      <Loaded loading={loading}>
        {(figures) => {
          const day = days.find((candidate) => candidate.date === figures.date);
          return (
            day && <DayDetails day={day} figures={figures} component={component} signal={signal} controls={controls} />
          );
        }}
      </Loaded>
    </>
  );
}
