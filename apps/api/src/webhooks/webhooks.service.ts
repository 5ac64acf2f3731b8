import { Injectable } from '@nestjs/common';
import type { Delivery, IssuedWebhook, NewWebhook, Page, PageQuery, Webhook } from '@stillpoint/contract';
import type { WebhookDelivery, Webhook as WebhookRow } from '@stillpoint/database';
import { newWebhookSecret, RefusedTargetError, resolveWebhookTarget } from '@stillpoint/operations';
import { Settings } from '@stillpoint/settings';
import type { Caller } from '../access/caller';
import { mapPage } from '../http/paging';
import { found } from '../http/problem';
import { instantOrNull } from '../http/times';
import { invalidField } from '../http/validation';
import { WebhooksRepository } from './webhooks.repository';

function present({ id, url, events, createdAt }: WebhookRow): Webhook {
  return { id, url, events, createdAt: createdAt.toISOString() };
}

function presentDelivery(delivery: WebhookDelivery): Delivery {
  const { id, event, subjectId, state, attempts, reason } = delivery;
  const times = { createdAt: delivery.createdAt.toISOString(), finishedAt: instantOrNull(delivery.finishedAt) };
  return { id, event, subjectId, state, attempts, reason, ...times };
}

@Injectable()
export class WebhooksService {
  constructor(
    private readonly webhooks: WebhooksRepository,
    private readonly settings: Settings,
  ) {}

  async list({ organisation }: Caller, query: PageQuery): Promise<Page<Webhook>> {
    return mapPage(await this.webhooks.list(organisation.id, query), present);
  }

  async create({ organisation }: Caller, request: NewWebhook): Promise<IssuedWebhook> {
    // A name that does not resolve yet is let through: each delivery checks the address again.
    await resolveWebhookTarget(request.url, this.settings.webhookAllowList).catch((error: unknown) => {
      if (error instanceof RefusedTargetError) throw invalidField('url', error.message);
    });
    const secret = newWebhookSecret();
    return { ...present(await this.webhooks.create({ ...request, organisationId: organisation.id, secret })), secret };
  }

  async delete(caller: Caller, id: string): Promise<void> {
    await this.webhooks.delete(await this.ownId(caller, id));
  }

  async deliveries(caller: Caller, id: string, query: PageQuery): Promise<Page<Delivery>> {
    return mapPage(await this.webhooks.deliveries(await this.ownId(caller, id), query), presentDelivery);
  }

  private async ownId({ organisation }: Caller, id: string): Promise<string> {
    return found(await this.webhooks.find(organisation.id, id), 'webhook with that id').id;
  }
}
