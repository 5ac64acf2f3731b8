import { Injectable } from '@nestjs/common';
import type { Alert, AlertQuery, Page } from '@stillpoint/contract';
import { type Alert as AlertRow, Database, fromDateColumn } from '@stillpoint/database';
import { mapPage, newestFirst } from '../http/paging';
import { instantOrNull } from '../http/times';

export function presentAlert(alert: AlertRow, site: string): Alert {
  const { id, kind, message, value, threshold } = alert;
  const times = { createdAt: alert.createdAt.toISOString(), resolvedAt: instantOrNull(alert.resolvedAt) };
  return { id, site, kind, date: fromDateColumn(alert.date), message, value, threshold, ...times };
}

@Injectable()
export class AlertsRepository {
  constructor(private readonly database: Database) {}

  async list(site: { id: string } | { organisationId: string }, query: AlertQuery): Promise<Page<Alert>> {
    const resolvedAt = query.state && { open: null, resolved: { not: null } }[query.state];
    const include = { site: { select: { name: true } } };
    const page = await newestFirst(query, (id, order) =>
      this.database.alert.findMany({ where: { id, site, resolvedAt }, include, ...order }),
    );
    return mapPage(page, (alert) => presentAlert(alert, alert.site.name));
  }

  /** The newest open alert of each kind on each site, with the number of its kind. */
  newestOpen(siteIds: string[]): Promise<(AlertRow & { ofKind: number })[]> {
    return this.database.$queryRaw`
      SELECT DISTINCT ON ("siteId", kind) *, count(*) OVER (PARTITION BY "siteId", kind)::int AS "ofKind"
      FROM alerts WHERE "siteId" = ANY(${siteIds}) AND "resolvedAt" IS NULL
      ORDER BY "siteId", kind, date DESC`;
  }
}
