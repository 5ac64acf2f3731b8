import type { Run } from '@stillpoint/contract';
import { download, get, runApi, send } from '../api/client';
import { useMayWrite } from '../api/session';
import { useLoad } from '../api/use-load';
import { goTo } from '../shell/routes';
import { ActionButton } from '../ui/controls';
import { Badge, PageHeader } from '../ui/page';
import { Failure, Loaded } from '../ui/states';
import { isUnderWay, utcTime } from '../ui/text';
import { RunJobs } from './run-jobs';
import { RunResult } from './run-result';

function RunActions({ run: { id, site, state, jobs }, onChange }: { run: Run; onChange: () => void }) {
  const mayWrite = useMayWrite();
  const mayRetry = !isUnderWay(state) && (state !== 'succeeded' || jobs.failed > 0);
  const retry = async () => goTo('runs', (await send<Run>('POST', `${runApi(id)}/retry`)).id);
  return (
    <>
      {mayWrite && isUnderWay(state) && (
        <ActionButton work={() => send('POST', `${runApi(id)}/cancel`).then(onChange)}>Cancel run</ActionButton>
      )}
      {mayWrite && mayRetry && <ActionButton work={retry}>Retry</ActionButton>}
      {state === 'succeeded' && (
        <ActionButton work={() => download(`${runApi(id)}/report`, `${site}-report.html`)}>
          Download report
        </ActionButton>
      )}
    </>
  );
}

export function RunPage({ id, tab }: { id: string; tab?: string }) {
  const loading = useLoad((signal) => get<Run>(runApi(id), signal), []);
  return (
    <Loaded loading={loading}>
      {(run) => (
        <>
          <PageHeader
            title={`Run of ${utcTime(run.createdAt)}`}
            parent={{ label: run.site, path: ['sites', run.site] }}
            badge={<Badge state={run.state} />}
          >
            <RunActions run={run} onChange={loading.reload} />
          </PageHeader>
          {run.state === 'failed' && <Failure message={run.error ?? 'The run failed.'} />}
          {run.state === 'succeeded' ? (
            <RunResult run={run} tab={tab} />
          ) : (
            <RunJobs run={run} onChange={loading.reload} />
          )}
        </>
      )}
    </Loaded>
  );
}
