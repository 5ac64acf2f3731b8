import { join } from 'node:path';
import { FolderStore } from './folder-store';
import type { ObjectStore } from './object-store';
import type { S3Config } from './s3-store';

/** Plain data, so that it can be handed to a thread. `prefix`, ending in a slash, confines the store to the keys below it. */
export type StoreConfig = ({ kind: 'folder'; root: string; isScratch?: boolean } | ({ kind: 's3' } & S3Config)) & {
  prefix?: string;
};

export async function openStore(config: StoreConfig): Promise<ObjectStore> {
  if (config.kind === 'folder') return new FolderStore(join(config.root, config.prefix ?? ''), !config.isScratch);
  const { S3Store } = await import('./s3-store');
  return new S3Store(config, config.prefix);
}

/** Creates the bucket if there is none. A folder is created by its first write. */
export async function prepareStore(config: StoreConfig): Promise<void> {
  if (config.kind === 'folder') return;
  const { S3Store } = await import('./s3-store');
  await new S3Store(config).createBucket();
}
