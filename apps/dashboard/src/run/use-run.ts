import type { Job, Run, RunEvent } from '@stillpoint/contract';
import { createParser } from 'eventsource-parser';
import { useEffect, useState } from 'preact/hooks';
import { ApiError, request, runApi } from '../api/client';
import { isUnderWay } from '../ui/text';

const RECONNECT_MILLISECONDS = 2000;
const SERVER_ERROR = 500;

export interface LiveRun {
  run: Run;
  jobs: Job[];
  /** Why it may be out of date. */
  trouble?: string;
}

/** EventSource cannot carry the key. */
async function readEvents(id: string, signal: AbortSignal, onEvents: (events: RunEvent[]) => void): Promise<void> {
  const { body } = await request(`${runApi(id)}/events`, { signal });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  const events: RunEvent[] = [];
  const parser = createParser({
    onEvent: ({ event, data }) => events.push({ event, data: JSON.parse(data) as unknown } as RunEvent),
  });
  for (let text = await reader?.read(); text && !text.done; text = await reader?.read()) {
    parser.feed(text.value);
    onEvents(events.splice(0));
  }
}

async function follow(run: Run, signal: AbortSignal, show: (live: LiveRun) => void): Promise<void> {
  const jobs = new Map<string, Job>();
  const update = (trouble?: string) => show({ run, jobs: [...jobs.values()], trouble });
  while (!signal.aborted) {
    const error = await readEvents(run.id, signal, (events) => {
      for (const { event, data } of events) {
        if (event === 'run') run = data;
        else jobs.set(data.id, data);
      }
      update();
    }).catch((cause: unknown) => cause);
    if (error instanceof ApiError && error.status < SERVER_ERROR) return update(error.message);
    if (signal.aborted || (error === undefined && !isUnderWay(run.state))) return;
    update('The connection was lost. Trying again…');
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MILLISECONDS));
  }
}

/** The run and its jobs, kept up to date to its end, through any number of broken connections. */
export function useLiveRun(run: Run): LiveRun {
  const [live, setLive] = useState<LiveRun>({ run, jobs: [] });
  useEffect(() => {
    const stop = new AbortController();
    void follow(run, stop.signal, setLive);
    return () => stop.abort();
  }, [run.id]);
  return live;
}
