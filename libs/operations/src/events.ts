import { type Prisma, type Queries, toJson } from '@stillpoint/database';
import { randomBytes } from 'node:crypto';
import type { Installation } from './installation';

export const EVENT_TYPES = ['run.finished', 'alert.raised'] as const;
export type EventType = (typeof EVENT_TYPES)[number];

/** A signing secret in the Standard Webhooks form. */
export function newWebhookSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/**
 * Records a delivery for each webhook that wants the event, once for each subject. Call it in the transaction that
 * makes the event true, and `enqueueDeliveries` after that.
 */
export async function recordEvent<Subject extends { id: string }>(
  queries: Queries,
  site: { id: string; name: string; organisationId: string },
  type: EventType,
  subject: Subject,
): Promise<void> {
  const webhooks = await queries.webhook.findMany({
    where: { organisationId: site.organisationId, OR: [{ events: { isEmpty: true } }, { events: { has: type } }] },
    select: { id: true },
  });
  if (webhooks.length === 0) return;
  const payload = toJson({ type, timestamp: new Date(), data: { ...subject, site: site.name, siteId: site.id } });
  await queries.webhookDelivery.createMany({
    data: webhooks.map(({ id }) => ({ webhookId: id, event: type, subjectId: subject.id, payload })),
    skipDuplicates: true,
  });
}

/** Queues the pending deliveries. One that is already in the queue is not added twice. */
export async function enqueueDeliveries(
  { database, queues }: Installation,
  where: Prisma.WebhookDeliveryWhereInput,
): Promise<void> {
  const pending = await database.webhookDelivery.findMany({
    where: { ...where, state: 'pending' },
    select: { id: true, event: true },
  });
  if (pending.length === 0) return;
  await queues
    .get('webhooks')
    .addBulk(pending.map(({ id, event }) => ({ name: event, data: { deliveryId: id }, opts: { jobId: id } })));
}
