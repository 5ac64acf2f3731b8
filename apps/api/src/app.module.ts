import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { Database } from '@stillpoint/database';
import { Installation } from '@stillpoint/operations';
import { Settings } from '@stillpoint/settings';
import { AccessGuard } from './access/access.guard';
import { Gate } from './access/gate';
import { AlertsController } from './alerts/alerts.controller';
import { AlertsRepository } from './alerts/alerts.repository';
import { DatasetsController } from './datasets/datasets.controller';
import { DatasetsRepository } from './datasets/datasets.repository';
import { DatasetsService } from './datasets/datasets.service';
import { ProblemFilter } from './http/problem.filter';
import { ReplyInterceptor } from './http/reply';
import { validationPipe } from './http/validation';
import { KeysController } from './keys/keys.controller';
import { KeysRepository } from './keys/keys.repository';
import { KeysService } from './keys/keys.service';
import { Limits } from './limits';
import { Metrics } from './monitoring/metrics';
import { MonitoringController } from './monitoring/monitoring.controller';
import { OrganisationsController } from './organisations/organisations.controller';
import { OrganisationsRepository } from './organisations/organisations.repository';
import { OrganisationsService } from './organisations/organisations.service';
import { ResultsController } from './results/results.controller';
import { ResultsRepository } from './results/results.repository';
import { ResultsService } from './results/results.service';
import { RunEventsService } from './runs/run-events.service';
import { RunFilesController } from './runs/run-files.controller';
import { RunFilesService } from './runs/run-files.service';
import { RunsController } from './runs/runs.controller';
import { RunsRepository } from './runs/runs.repository';
import { RunsService } from './runs/runs.service';
import { SeriesController } from './series/series.controller';
import { SeriesRepository } from './series/series.repository';
import { SeriesService } from './series/series.service';
import { Shutdown } from './shutdown';
import { SiteOverviewService } from './sites/site-overview.service';
import { SitesController } from './sites/sites.controller';
import { SitesRepository } from './sites/sites.repository';
import { SitesService } from './sites/sites.service';
import { DirectUploadsService } from './uploads/direct-uploads.service';
import { ResumableUploadsService } from './uploads/resumable-uploads.service';
import { Spool } from './uploads/spool';
import { UploadSweeper } from './uploads/upload-sweeper';
import { UploadsController } from './uploads/uploads.controller';
import { UploadsRepository } from './uploads/uploads.repository';
import { WebhooksController } from './webhooks/webhooks.controller';
import { WebhooksRepository } from './webhooks/webhooks.repository';
import { WebhooksService } from './webhooks/webhooks.service';

@Module({
  controllers: [
    SitesController,
    UploadsController,
    DatasetsController,
    RunsController,
    RunFilesController,
    SeriesController,
    ResultsController,
    AlertsController,
    WebhooksController,
    KeysController,
    OrganisationsController,
    MonitoringController,
  ],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_PIPE, useValue: validationPipe },
    { provide: APP_INTERCEPTOR, useClass: ReplyInterceptor },
    { provide: APP_FILTER, useClass: ProblemFilter },
    ...[Gate, Metrics, Shutdown],
    ...[SitesService, SiteOverviewService, SitesRepository],
    ...[DirectUploadsService, ResumableUploadsService, UploadSweeper, Spool, UploadsRepository],
    ...[DatasetsService, DatasetsRepository],
    ...[RunsService, RunEventsService, RunFilesService, RunsRepository],
    ...[SeriesService, SeriesRepository],
    ...[ResultsService, ResultsRepository],
    ...[AlertsRepository, WebhooksService, WebhooksRepository],
    ...[KeysService, KeysRepository, OrganisationsService, OrganisationsRepository],
  ],
})
export class AppModule {
  static of(installation: Installation, limits: Limits): DynamicModule {
    return {
      module: AppModule,
      providers: [
        { provide: Installation, useValue: installation },
        { provide: Database, useValue: installation.database },
        { provide: Settings, useValue: installation.settings },
        { provide: Limits, useValue: limits },
      ],
    };
  }
}
