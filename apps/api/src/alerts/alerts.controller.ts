import { Controller, Get, Query } from '@nestjs/common';
import { type AlertQuery, alertQuerySchema, alertSchema, pageOf } from '@stillpoint/contract';
import type { Site } from '@stillpoint/database';
import { type Caller, CurrentCaller } from '../access/caller';
import { Endpoint } from '../http/endpoint';
import { PathSite } from '../sites/site.pipe';
import { AlertsRepository } from './alerts.repository';

@Controller('v1')
export class AlertsController {
  constructor(private readonly alerts: AlertsRepository) {}

  @Get('alerts')
  @Endpoint('read', 'List the alerts of every site, newest first', { returns: pageOf(alertSchema) })
  list(@CurrentCaller() { organisation }: Caller, @Query({ schema: alertQuerySchema }) query: AlertQuery) {
    return this.alerts.list({ organisationId: organisation.id }, query);
  }

  @Get('sites/:site/alerts')
  @Endpoint('read', "List a site's alerts, newest first", { returns: pageOf(alertSchema) })
  listOfSite(@PathSite() { id }: Site, @Query({ schema: alertQuerySchema }) query: AlertQuery) {
    return this.alerts.list({ id }, query);
  }
}
