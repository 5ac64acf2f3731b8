import { Injectable } from '@nestjs/common';
import type { Page, PageQuery } from '@stillpoint/contract';
import { type ApiKey, Database, type Organisation } from '@stillpoint/database';
import { newestFirst } from '../http/paging';

@Injectable()
export class OrganisationsRepository {
  constructor(private readonly database: Database) {}

  find(name: string): Promise<Organisation | null> {
    return this.database.organisation.findUnique({ where: { name } });
  }

  list(query: PageQuery): Promise<Page<Organisation>> {
    return newestFirst(query, (id, order) => this.database.organisation.findMany({ where: { id }, ...order }));
  }

  create(name: string, adminKeyHash: string): Promise<Organisation & { keys: ApiKey[] }> {
    return this.database.organisation.create({
      data: { name, keys: { create: { name: 'first', scope: 'admin', hash: adminKeyHash } } },
      include: { keys: true },
    });
  }
}
