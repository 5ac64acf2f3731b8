import type { Site } from '@stillpoint/contract';
import { counted } from '@stillpoint/views';

/** Why a site's status is not `ok`, in sentences. */
export function troublesOf({ status, openAlerts, pickupError, lastRun }: Site): string[] {
  const failedJobs = lastRun?.state === 'succeeded' ? lastRun.jobs.failed : 0;
  const troubles = [
    ...openAlerts.map(({ message }) => message),
    pickupError && `The pickup failed. ${pickupError}`,
    lastRun?.state === 'failed' && `The last run failed. ${lastRun.error}`,
    failedJobs > 0 && `${counted(failedJobs, 'job')} of the last run failed.`,
  ].filter((trouble) => typeof trouble === 'string');
  if (troubles.length > 0 || (status !== 'degraded' && status !== 'failed')) return troubles;
  return [status === 'failed' ? 'The last run that ended failed.' : 'The last upload or run had faults.'];
}
