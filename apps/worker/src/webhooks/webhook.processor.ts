import { Injectable } from '@nestjs/common';
import type { Prisma } from '@stillpoint/database';
import { Installation, RefusedTargetError } from '@stillpoint/operations';
import { log, reasonOf } from '../log';
import { type JobOf, Postponed, QueueProcessor } from '../work/queue-processor';
import { sendWebhook } from './send';

/** From a first wait of 2 s, these attempts span 16 hours. */
const ATTEMPTS = 11;
const BACKOFF_FACTOR = 3;

/** Delivers one event to one webhook, at least once. */
@Injectable()
export class WebhookProcessor extends QueueProcessor<'webhooks'> {
  constructor(private readonly installation: Installation) {
    super();
  }

  protected async handle({ data: { deliveryId } }: JobOf<'webhooks'>): Promise<void> {
    const { database, settings } = this.installation;
    const where = { id: deliveryId, state: 'pending' } as const;
    const delivery = await database.webhookDelivery.findFirst({ where, include: { webhook: true } });
    if (!delivery) return;
    const attempts = delivery.attempts + 1;
    const record = (data: Prisma.WebhookDeliveryUpdateInput) =>
      database.webhookDelivery.updateMany({ where, data: { ...data, attempts } });
    try {
      await sendWebhook(delivery, settings.webhookAllowList);
    } catch (error) {
      const reason = reasonOf(error);
      log.warn({ webhookId: delivery.webhookId, attempts, reason }, 'Webhook not delivered');
      const isFinal = attempts >= ATTEMPTS || error instanceof RefusedTargetError;
      await record(isFinal ? { state: 'failed', reason, finishedAt: new Date() } : { reason });
      if (isFinal) return;
      throw new Postponed(reason, settings.worker.retrySeconds * 1000 * BACKOFF_FACTOR ** (attempts - 1));
    }
    await record({ state: 'delivered', reason: null, finishedAt: new Date() });
  }
}
