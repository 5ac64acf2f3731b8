import { type AlertKind, fromDateColumn, type Queries, type Site } from '@stillpoint/database';
import { recordEvent } from '@stillpoint/operations';

export interface Breach {
  message: string;
  value: number;
  threshold: number;
}

/** An unbroken stretch of days past a threshold, described by its first day. */
export interface Episode extends Breach {
  date: Date;
  isOver: boolean;
}

/** @param days ascending */
export function findEpisodes<Day extends { date: Date }>(
  days: Day[],
  breachOf: (day: Day) => Breach | undefined,
): Episode[] {
  const episodes: Episode[] = [];
  for (const day of days) {
    const breach = breachOf(day);
    const last = episodes.at(-1);
    if (breach && (!last || last.isOver)) episodes.push({ ...breach, date: day.date, isOver: false });
    if (!breach && last) last.isOver = true;
  }
  return episodes;
}

/** Raises an alert for each episode that has none, and resolves the alerts of those that are over or gone. */
export async function syncAlerts(
  transaction: Queries,
  site: Site,
  kind: AlertKind,
  episodes: Episode[],
): Promise<void> {
  const siteId = site.id;
  const now = new Date();
  const known = await transaction.alert.findMany({ where: { siteId, kind } });
  for (const { isOver, ...episode } of episodes) {
    const earlier = known.find(({ date }) => date.getTime() === episode.date.getTime());
    const hasReturned = earlier?.resolvedAt && !isOver;
    if (earlier && !hasReturned) continue;
    if (earlier) await transaction.alert.delete({ where: { id: earlier.id } });
    const { id } = await transaction.alert.create({
      data: { siteId, kind, ...episode, resolvedAt: isOver ? now : null },
    });
    await recordEvent(transaction, site, 'alert.raised', { id, kind, ...episode, date: fromDateColumn(episode.date) });
  }
  const lasting = episodes.filter(({ isOver }) => !isOver).map(({ date }) => date);
  if (known.every(({ resolvedAt }) => resolvedAt)) return;
  await transaction.alert.updateMany({
    where: { siteId, kind, resolvedAt: null, date: { notIn: lasting } },
    data: { resolvedAt: now },
  });
}
