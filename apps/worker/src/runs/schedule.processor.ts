import { Injectable } from '@nestjs/common';
import { Installation } from '@stillpoint/operations';
import { type JobOf, QueueProcessor } from '../work/queue-processor';
import { startUnattendedRun } from './unattended';

/** Starts a site's run when its job scheduler fires. */
@Injectable()
export class ScheduleProcessor extends QueueProcessor<'schedules'> {
  constructor(private readonly installation: Installation) {
    super();
  }

  protected async handle({ id, data: { siteId } }: JobOf<'schedules'>): Promise<void> {
    const site = await this.installation.database.site.findFirst({
      where: { id: siteId, schedule: { not: null }, runs: { none: { trigger: 'schedule', state: 'queued' } } },
    });
    if (site) await startUnattendedRun(this.installation, site, 'schedule', String(id));
  }
}
