import { join } from 'node:path';
import { FolderStore } from './folder-store';
import type { ObjectStore } from './object-store';

/** Plain data, so that it can be handed to a thread. `prefix` confines the store to the keys below it. */
export type StoreConfig = { kind: 'folder'; root: string; isScratch?: boolean; prefix?: string };

export function openStore(config: StoreConfig): Promise<ObjectStore> {
  return Promise.resolve(new FolderStore(join(config.root, config.prefix ?? ''), !config.isScratch));
}
