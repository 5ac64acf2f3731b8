import { Controller, Delete, Get, Param, Query } from '@nestjs/common';
import {
  availabilitySchema,
  datasetDetailSchema,
  type DatasetQuery,
  datasetQuerySchema,
  datasetSchema,
  type DayRange,
  dayRangeSchema,
  listOf,
  pageOf,
  stationSchema,
} from '@stillpoint/contract';
import type { Site } from '@stillpoint/database';
import { Endpoint } from '../http/endpoint';
import { PathSite } from '../sites/site.pipe';
import { DatasetsService } from './datasets.service';

@Controller('v1/sites/:site')
export class DatasetsController {
  constructor(private readonly datasets: DatasetsService) {}

  @Get('datasets')
  @Endpoint('read', "List a site's datasets, newest first", { returns: pageOf(datasetSchema) })
  list(@PathSite() site: Site, @Query({ schema: datasetQuerySchema }) query: DatasetQuery) {
    return this.datasets.list(site, query);
  }

  @Get('datasets/:dataset')
  @Endpoint('read', 'Show a dataset, with its stations and the quality report on each file', {
    returns: datasetDetailSchema,
  })
  show(@PathSite() site: Site, @Param('dataset') id: string) {
    return this.datasets.show(site, id);
  }

  @Delete('datasets/:dataset')
  @Endpoint('write', 'Delete a dataset. Results already computed from it stay', { status: 204 })
  delete(@PathSite() site: Site, @Param('dataset') id: string) {
    return this.datasets.delete(site, id);
  }

  @Get('stations')
  @Endpoint('read', 'List the stations in the files of a site and its base site', { returns: listOf(stationSchema) })
  stations(@PathSite() site: Site) {
    return this.datasets.stations(site);
  }

  @Get('availability')
  @Endpoint('read', 'Show what data each day has, and whether it was processed', {
    returns: listOf(availabilitySchema),
  })
  availability(@PathSite() site: Site, @Query({ schema: dayRangeSchema }) range: DayRange) {
    return this.datasets.availability(site, range);
  }
}
