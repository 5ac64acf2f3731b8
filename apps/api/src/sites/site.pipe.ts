import { Injectable, type PipeTransform } from '@nestjs/common';
import type { Site } from '@stillpoint/database';
import { type Address, PathAddress } from '../access/caller';
import { found } from '../http/problem';
import { SitesRepository } from './sites.repository';

@Injectable()
class SitePipe implements PipeTransform<Address, Promise<Site>> {
  constructor(private readonly sites: SitesRepository) {}

  async transform({ organisationId, name }: Address): Promise<Site> {
    return found(await this.sites.find(organisationId, name), `site "${name}"`);
  }
}

/** The site that the path names, within the caller's organisation. */
export const PathSite = (): ParameterDecorator => PathAddress('site', SitePipe);
