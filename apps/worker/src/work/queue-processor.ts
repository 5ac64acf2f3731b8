import { OnWorkerEvent, WorkerHost } from '@nestjs/bullmq';
import type { BeforeApplicationShutdown, OnModuleDestroy } from '@nestjs/common';
import type { JobPayloads, QueueName } from '@stillpoint/queue';
import { DelayedError, type Job, WaitingChildrenError } from 'bullmq';
import { log, reasonOf, withLogFields } from '../log';

const POSTPONE_MILLISECONDS = 1000;
const QUIET_MILLISECONDS = 30_000;

export type JobOf<Name extends QueueName> = Job<JobPayloads[Name]>;

/** The job goes back to the queue, to be taken again later. */
export class Postponed extends Error {
  constructor(
    reason: string,
    readonly delayMilliseconds = POSTPONE_MILLISECONDS,
  ) {
    super(reason);
  }
}

/**
 * The consumer of one queue. A job's failure is recorded in Postgres by the job itself, so an error that reaches this
 * class means that it could not be: the job is then kept for later.
 */
export abstract class QueueProcessor<Name extends QueueName>
  extends WorkerHost
  implements OnModuleDestroy, BeforeApplicationShutdown
{
  private quietUntil = 0;

  protected abstract handle(job: JobOf<Name>): Promise<void>;

  process(job: JobOf<Name>): Promise<void> {
    const { runId } = job.data as { runId?: string };
    return withLogFields({ queue: job.queueName, jobId: job.id, runId }, async () => {
      try {
        await this.handle(job);
      } catch (error) {
        if (error instanceof WaitingChildrenError) throw error;
        const postponed = error instanceof Postponed ? error : new Postponed(reasonOf(error));
        log[postponed === error ? 'debug' : 'warn']({ reason: postponed.message }, 'Job postponed');
        await job.moveToDelayed(Date.now() + postponed.delayMilliseconds, job.token);
        throw new DelayedError();
      }
    });
  }

  /** Every queue stops taking jobs before any waits for those in hand. */
  onModuleDestroy(): void {
    void this.worker.close();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.worker.close();
  }

  @OnWorkerEvent('error')
  onQueueError(error: Error): void {
    if (Date.now() < this.quietUntil) return;
    this.quietUntil = Date.now() + QUIET_MILLISECONDS;
    log.warn({ queue: this.worker.name, reason: reasonOf(error) }, 'Trouble with the queue');
  }
}
