import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import {
  deliverySchema,
  issuedWebhookSchema,
  type NewWebhook,
  newWebhookSchema,
  pageOf,
  type PageQuery,
  pageQuerySchema,
  webhookSchema,
} from '@stillpoint/contract';
import { type Caller, CurrentCaller } from '../access/caller';
import { Endpoint } from '../http/endpoint';
import { WebhooksService } from './webhooks.service';

@Controller('v1/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: WebhooksService) {}

  @Get()
  @Endpoint('admin', "List the organisation's webhooks", { returns: pageOf(webhookSchema) })
  list(@CurrentCaller() caller: Caller, @Query({ schema: pageQuerySchema }) query: PageQuery) {
    return this.webhooks.list(caller, query);
  }

  @Post()
  @Endpoint('admin', 'Add a webhook', { status: 201, returns: issuedWebhookSchema })
  create(@CurrentCaller() caller: Caller, @Body({ schema: newWebhookSchema }) request: NewWebhook) {
    return this.webhooks.create(caller, request);
  }

  @Delete(':webhook')
  @Endpoint('admin', 'Delete a webhook', { status: 204 })
  delete(@CurrentCaller() caller: Caller, @Param('webhook') id: string) {
    return this.webhooks.delete(caller, id);
  }

  @Get(':webhook/deliveries')
  @Endpoint('admin', "List a webhook's deliveries, newest first", { returns: pageOf(deliverySchema) })
  deliveries(
    @CurrentCaller() caller: Caller,
    @Param('webhook') id: string,
    @Query({ schema: pageQuerySchema }) query: PageQuery,
  ) {
    return this.webhooks.deliveries(caller, id, query);
  }
}
