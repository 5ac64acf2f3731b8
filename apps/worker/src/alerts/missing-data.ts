import { fromDateColumn, type Site, toDateColumn } from '@stillpoint/database';
import { enqueueDeliveries, type Installation } from '@stillpoint/operations';
import { type Episode, syncAlerts } from './episodes';

const MILLISECONDS_PER_HOUR = 3_600_000;

function silenceOf(site: Site, lastEpoch: Date | null | undefined): Episode | undefined {
  const since = lastEpoch ?? site.createdAt;
  const hours = (Date.now() - since.getTime()) / MILLISECONDS_PER_HOUR;
  const threshold = site.alertMissingDataHours ?? Infinity;
  if (hours <= threshold) return undefined;
  const what = lastEpoch ? 'The newest epoch is from' : 'No data has arrived since the site was created at';
  const message = `${what} ${since.toISOString().slice(0, 16).replace('T', ' ')}, more than ${threshold} hours ago.`;
  return { date: toDateColumn(fromDateColumn(since)), message, value: hours, threshold, isOver: false };
}

/** Alerts on each site whose newest epoch is older than it allows, and resolves the alerts of those that have caught up. */
export async function reviewMissingData(installation: Installation): Promise<void> {
  const { database } = installation;
  const isOpen = { kind: 'missingData', resolvedAt: null } as const;
  const watched = { OR: [{ alertMissingDataHours: { not: null } }, { alerts: { some: isOpen } }] };
  const sites = await database.site.findMany({ where: watched, include: { alerts: { where: isOpen } } });
  const newest = await database.dataset.groupBy({ by: ['siteId'], where: { site: watched }, _max: { lastTime: true } });
  const lastEpochs = new Map(newest.map(({ siteId, _max }) => [siteId, _max.lastTime]));
  for (const site of sites) {
    const silence = silenceOf(site, lastEpochs.get(site.id));
    if (Boolean(silence) === site.alerts.length > 0) continue;
    await database.$transaction((transaction) =>
      syncAlerts(transaction, site, 'missingData', silence ? [silence] : []),
    );
  }
  await enqueueDeliveries(installation, {});
}
