import { hasEnded, type Run } from '@stillpoint/contract';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import type { ProgressBars } from '../progress';
import { type ApiClient, ServiceError } from './api-client';

/** Shows a bar for each stage. Jobs are counted over the whole run, so those of earlier stages are taken off. */
function stageBars(bars: ProgressBars): (run: Run) => void {
  let current: { stage: string; earlierJobs: number; total: number } | undefined;
  return ({ stage, state, jobs }) => {
    if (current && current.stage !== stage?.name && (stage || state === 'succeeded')) {
      bars.update({ ...current, done: current.total });
    }
    if (!stage) return;
    const earlierJobs = current ? current.earlierJobs + (current.stage === stage.name ? 0 : current.total) : 0;
    const total = Object.values(jobs).reduce((sum, count) => sum + count) - earlierJobs;
    if (total === 0) return;
    current = { stage: stage.name, earlierJobs, total };
    bars.update({ ...current, done: Math.max(0, total - jobs.queued - jobs.running) });
  };
}

/** Follows a run's events to its end, through any number of broken connections. */
export function followRun(api: ApiClient, id: string, bars: ProgressBars): Promise<Run> {
  const show = stageBars(bars);
  return api.persist((progressed) =>
    api.attempt(`/v1/runs/${id}/events`, {}, async ({ body }) => {
      const events = body?.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream());
      for await (const { event, data } of events ?? []) {
        progressed();
        if (event !== 'run') continue;
        const run = JSON.parse(data) as Run;
        show(run);
        if (hasEnded(run.state)) return run;
      }
      throw new ServiceError('The service closed the connection.');
    }),
  );
}
