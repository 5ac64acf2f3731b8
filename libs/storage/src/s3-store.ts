import { type BucketItem, Client } from 'minio';
import http from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { allocateFresh, joined, type ObjectStore, type StoredObject } from './object-store';

export interface S3Config {
  /** Such as https://s3.eu-west-3.amazonaws.com or http://minio:9000. */
  endpoint: string;
  bucket: string;
  region: string;
  accessKey: string;
  secretKey: string;
}

/** The client holds a whole part in memory, and S3 takes 10,000 parts: this allows objects of 160 GB. */
const PART_BYTES = 16 << 20;
const SILENCE_MILLISECONDS = 60_000;

/** The client sets no time limit of its own, so a silent server would hold a job for ever. */
function impatient(transport: typeof http | typeof https): Pick<typeof http, 'request'> {
  const request = (options: http.RequestOptions, onResponse?: (response: http.IncomingMessage) => void) => {
    const outgoing = transport.request({ ...options, timeout: SILENCE_MILLISECONDS }, onResponse);
    return outgoing.on('timeout', () => outgoing.destroy(new Error('The object store stopped answering')));
  };
  return { request: request as typeof http.request };
}

const codeOf = (error: unknown) => (error as { code?: string }).code;

async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (codeOf(error) === 'NoSuchKey' || codeOf(error) === 'NotFound') return undefined;
    throw error;
  }
}

export class S3Store implements ObjectStore {
  private readonly client: Client;
  private readonly bucket: string;

  constructor(
    private readonly config: S3Config,
    private readonly prefix = '',
  ) {
    const { protocol, hostname, port } = new URL(config.endpoint);
    const useSSL = protocol === 'https:';
    this.bucket = config.bucket;
    this.client = new Client({
      endPoint: hostname,
      port: port ? Number(port) : undefined,
      useSSL,
      region: config.region,
      accessKey: config.accessKey,
      secretKey: config.secretKey,
      partSize: PART_BYTES,
      transport: impatient(useSSL ? https : http),
    });
  }

  async createBucket(): Promise<void> {
    try {
      if (!(await this.client.bucketExists(this.bucket))) await this.client.makeBucket(this.bucket, this.config.region);
    } catch (cause) {
      if (codeOf(cause) === 'BucketAlreadyOwnedByYou') return;
      const reason = (cause as Error).message || codeOf(cause);
      throw new Error(`Cannot use the bucket "${this.bucket}" at ${this.config.endpoint}: ${reason}`, { cause });
    }
  }

  async put(key: string, parts: readonly Uint8Array[]): Promise<void> {
    await this.client.putObject(this.bucket, this.nameOf(key), Buffer.concat(parts));
  }

  async putFile(key: string, path: string): Promise<void> {
    await this.client.fPutObject(this.bucket, this.nameOf(key), path);
  }

  async get(key: string, allocate = allocateFresh): Promise<Uint8Array | undefined> {
    const body = await unlessMissing(this.read(key));
    return body && joined((await body.toArray()) as Buffer[], allocate);
  }

  async read(key: string, range?: { start: number; end: number }): Promise<Readable> {
    if (!range) return this.client.getObject(this.bucket, this.nameOf(key));
    if (range.end <= range.start) return Readable.from([]);
    return this.client.getPartialObject(this.bucket, this.nameOf(key), range.start, range.end - range.start);
  }

  async stat(key: string): Promise<StoredObject | undefined> {
    const found = await unlessMissing(this.client.statObject(this.bucket, this.nameOf(key)));
    return found && { key, sizeBytes: found.size, modifiedAt: found.lastModified };
  }

  async *list(prefix: string): AsyncIterable<StoredObject> {
    const items: AsyncIterable<BucketItem> = this.client.listObjectsV2(this.bucket, this.nameOf(prefix), true);
    for await (const item of items) {
      if (item.name === undefined) continue;
      yield { key: item.name.slice(this.prefix.length), sizeBytes: item.size, modifiedAt: item.lastModified };
    }
  }

  async delete(key: string): Promise<void> {
    await this.client.removeObject(this.bucket, this.nameOf(key));
  }

  private nameOf(key: string): string {
    if (key.split('/').includes('..')) throw new Error(`The object key "${key}" leaves the store`);
    return this.prefix + key;
  }
}
