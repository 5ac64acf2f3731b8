import { Injectable } from '@nestjs/common';
import type { NewWebhook, Page, PageQuery } from '@stillpoint/contract';
import { Database, type Webhook, type WebhookDelivery } from '@stillpoint/database';
import { newestFirst } from '../http/paging';

@Injectable()
export class WebhooksRepository {
  constructor(private readonly database: Database) {}

  find(organisationId: string, id: string): Promise<Webhook | null> {
    return this.database.webhook.findUnique({ where: { id, organisationId } });
  }

  list(organisationId: string, query: PageQuery): Promise<Page<Webhook>> {
    return newestFirst(query, (id, order) =>
      this.database.webhook.findMany({ where: { id, organisationId }, ...order }),
    );
  }

  create(data: NewWebhook & { organisationId: string; secret: string }): Promise<Webhook> {
    return this.database.webhook.create({ data });
  }

  async delete(id: string): Promise<void> {
    await this.database.webhook.deleteMany({ where: { id } });
  }

  deliveries(webhookId: string, query: PageQuery): Promise<Page<WebhookDelivery>> {
    const { webhookDelivery } = this.database;
    return newestFirst(query, (id, order) => webhookDelivery.findMany({ where: { id, webhookId }, ...order }));
  }
}
