import { Injectable } from '@nestjs/common';
import { Database, type Prisma, type Upload } from '@stillpoint/database';

@Injectable()
export class UploadsRepository {
  constructor(private readonly database: Database) {}

  find(siteId: string, id: string): Promise<Upload | null> {
    return this.database.upload.findUnique({ where: { id, siteId } });
  }

  findEach(siteId: string, ids: string[]): Promise<Upload[]> {
    return this.database.upload.findMany({ where: { id: { in: ids }, siteId }, orderBy: { name: 'asc' } });
  }

  /** An upload whose file could not be read is forgotten, so that sending it again is a fresh attempt. */
  async findRepeated(siteId: string, idempotencyKey: string): Promise<Upload | null> {
    const upload = await this.database.upload.findUnique({
      where: { siteId_idempotencyKey: { siteId, idempotencyKey } },
    });
    if (!upload?.datasetId || !upload.sha256) return upload;
    const { datasetId, sha256 } = upload;
    if ((await this.database.datasetFile.count({ where: { datasetId, sha256, state: 'failed' } })) === 0) return upload;
    await this.delete(upload.id);
    return null;
  }

  async createUnlessPresent(data: Prisma.UploadCreateManyInput): Promise<void> {
    await this.database.upload.createMany({ data, skipDuplicates: true });
  }

  /** False, changing nothing, where another process has moved the upload on since it was read. */
  async advance(upload: Upload, data: { receivedBytes: number; chunks: string[]; sha256?: string }): Promise<boolean> {
    const where = { id: upload.id, receivedBytes: upload.receivedBytes, sha256: null };
    return (await this.database.upload.updateMany({ where, data })).count === 1;
  }

  async assign(ids: string[], datasetId: string): Promise<void> {
    await this.database.upload.updateMany({ where: { id: { in: ids } }, data: { datasetId } });
  }

  async delete(id: string): Promise<void> {
    await this.database.upload.deleteMany({ where: { id } });
  }

  async deleteUnfinished(idleSince: Date): Promise<void> {
    await this.database.upload.deleteMany({ where: { sha256: null, updatedAt: { lt: idleSince } } });
  }

  async chunksInUse(): Promise<Set<string>> {
    const uploads = await this.database.upload.findMany({ where: { sha256: null }, select: { chunks: true } });
    return new Set(uploads.flatMap(({ chunks }) => chunks));
  }

  /** Whole uploads that are in no dataset yet. */
  ungathered(idleSince: Date): Promise<Upload[]> {
    return this.database.upload.findMany({
      where: { sha256: { not: null }, datasetId: null, updatedAt: { lt: idleSince } },
      orderBy: { name: 'asc' },
    });
  }
}
