import { Controller, Get, Query } from '@nestjs/common';
import { type Format, type SeriesQuery, seriesQuerySchema, seriesSetSchema } from '@stillpoint/contract';
import type { Site } from '@stillpoint/database';
import { Endpoint } from '../http/endpoint';
import { PathRun } from '../runs/run.pipe';
import type { RunRow } from '../runs/runs.repository';
import { PathSite } from '../sites/site.pipe';
import { FILE_MEDIA_TYPES, WantedFormat } from '../tables/export';
import { SeriesService } from './series.service';

const givesSeries = {
  description:
    'Where the range holds more epochs than `points`, it is thinned to buckets with their mean and extremes.',
  returns: seriesSetSchema,
  alsoAs: FILE_MEDIA_TYPES,
};

@Controller('v1')
export class SeriesController {
  constructor(private readonly series: SeriesService) {}

  @Get('sites/:site/series')
  @Endpoint('read', "Read any range of a site's current series", givesSeries)
  ofSite(
    @PathSite() site: Site,
    @Query({ schema: seriesQuerySchema }) query: SeriesQuery,
    @WantedFormat() format: Format,
  ) {
    return this.series.ofSite(site, query, format);
  }

  @Get('runs/:run/series')
  @Endpoint('read', "Read any range of a run's series", givesSeries)
  ofRun(
    @PathRun() run: RunRow,
    @Query({ schema: seriesQuerySchema }) query: SeriesQuery,
    @WantedFormat() format: Format,
  ) {
    return this.series.ofRun(run, query, format);
  }
}
