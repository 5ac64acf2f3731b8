import { Injectable } from '@nestjs/common';
import type { Page, PageQuery, Scope } from '@stillpoint/contract';
import { type ApiKey, Database, type Organisation } from '@stillpoint/database';
import { newestFirst } from '../http/paging';

const FIRST_ORGANISATION = 'default';

@Injectable()
export class KeysRepository {
  constructor(private readonly database: Database) {}

  findByHash(hash: string): Promise<(ApiKey & { organisation: Organisation }) | null> {
    return this.database.apiKey.findUnique({ where: { hash }, include: { organisation: true } });
  }

  find(organisationId: string, id: string): Promise<ApiKey | null> {
    return this.database.apiKey.findUnique({ where: { id, organisationId } });
  }

  list(organisationId: string, query: PageQuery): Promise<Page<ApiKey>> {
    return newestFirst(query, (id, order) =>
      this.database.apiKey.findMany({ where: { id, organisationId }, ...order }),
    );
  }

  create(data: { organisationId: string; name: string; scope: Scope; hash: string }): Promise<ApiKey> {
    return this.database.apiKey.create({ data });
  }

  async revoke(id: string): Promise<void> {
    await this.database.apiKey.updateMany({ where: { id, revokedAt: null }, data: { revokedAt: new Date() } });
  }

  /** Makes this the one administrator's key, and revokes the one before it. Several processes may do so at once. */
  async installAdministrator(hash: string): Promise<void> {
    await this.database.$transaction(async ({ organisation, apiKey }) => {
      await organisation.createMany({ data: { name: FIRST_ORGANISATION }, skipDuplicates: true });
      const { id: organisationId } = await organisation.findUniqueOrThrow({ where: { name: FIRST_ORGANISATION } });
      const powers = { scope: 'admin', isAdministrator: true, revokedAt: null } as const;
      await apiKey.createMany({
        data: { organisationId, name: 'administrator', hash, ...powers },
        skipDuplicates: true,
      });
      await apiKey.update({ where: { hash }, data: powers });
      await apiKey.updateMany({
        where: { isAdministrator: true, hash: { not: hash } },
        data: { isAdministrator: false, revokedAt: new Date() },
      });
    });
  }

  async hasAny(): Promise<boolean> {
    return (await this.database.apiKey.findFirst({ where: { revokedAt: null } })) !== null;
  }
}
