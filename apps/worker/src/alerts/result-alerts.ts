import { type DailyResult, type Displacement, fromDateColumn, type Queries, type Site } from '@stillpoint/database';
import { lockSiteResults } from '../runs/publish';
import { type Breach, findEpisodes, syncAlerts } from './episodes';

const millimetres = (metres: number) => `${(metres * 1000).toFixed(1)} mm`;
const percent = (share: number) => `${(share * 100).toFixed(1)} %`;

function displacementBreach(site: Site, { date, east, north, up }: Displacement): Breach | undefined {
  const directions = [
    { direction: 'horizontally', value: Math.hypot(east, north), threshold: site.alertHorizontalMetres ?? Infinity },
    { direction: 'vertically', value: Math.abs(up), threshold: site.alertVerticalMetres ?? Infinity },
  ];
  const breached = directions.find(({ value, threshold }) => value > threshold);
  if (!breached) return undefined;
  const { direction, value, threshold } = breached;
  const message = `On ${fromDateColumn(date)} the antenna was ${millimetres(value)} from its reference ${direction}. The threshold is ${millimetres(threshold)}.`;
  return { message, value, threshold };
}

function fixedShareBreach(
  site: Site,
  { date, fixedShare: value }: Pick<DailyResult, 'date' | 'fixedShare'>,
): Breach | undefined {
  const threshold = site.alertFixedShareBelow ?? 0;
  if (value >= threshold) return undefined;
  return {
    message: `On ${fromDateColumn(date)} only ${percent(value)} of the epochs were fixed. The threshold is ${percent(threshold)}.`,
    value,
    threshold,
  };
}

/** Judges a site's current results against its thresholds. */
export async function reviewResultAlerts(transaction: Queries, site: Site): Promise<void> {
  const siteId = site.id;
  const orderBy = { date: 'asc' } as const;
  await lockSiteResults(transaction, siteId);
  const displacements = await transaction.displacement.findMany({ where: { siteId }, orderBy });
  await syncAlerts(
    transaction,
    site,
    'displacement',
    findEpisodes(displacements, (day) => displacementBreach(site, day)),
  );
  const days = await transaction.dailyResult.findMany({
    where: { siteId, method: 'raw' },
    select: { date: true, fixedShare: true },
    orderBy,
  });
  await syncAlerts(
    transaction,
    site,
    'lowFixedShare',
    findEpisodes(days, (day) => fixedShareBreach(site, day)),
  );
}
