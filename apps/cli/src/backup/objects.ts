import { FolderStore, type ObjectStore, type StoredObject } from '@stillpoint/storage';
import { createWriteStream } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const PREFIX = 'organisations/';

/**
 * The objects in an order that is safe to copy while workers write. A step stores its outcome last, to vouch for the
 * rest: so outcomes are listed before the other objects, and copied after them.
 */
async function* inSafeOrder(store: ObjectStore): AsyncIterable<StoredObject> {
  const outcomes: StoredObject[] = [];
  for await (const object of store.list(PREFIX)) if (object.key.endsWith('.outcome')) outcomes.push(object);
  for await (const object of store.list(PREFIX)) if (!/\.(outcome|part)$/.test(object.key)) yield object;
  yield* outcomes;
}

/** Copies the objects that the folder lacks. An object's key fixes its content, so one that is there is up to date. */
export async function saveObjects(store: ObjectStore, folder: string): Promise<{ objects: number; copied: number }> {
  const saved = new FolderStore(folder);
  const counts = { objects: 0, copied: 0 };
  for await (const { key, sizeBytes } of inSafeOrder(store)) {
    counts.objects++;
    if ((await saved.stat(key))?.sizeBytes === sizeBytes) continue;
    const path = join(folder, key);
    await mkdir(dirname(path), { recursive: true });
    await pipeline(await store.read(key), createWriteStream(`${path}.part`, { flush: true }));
    await rename(`${path}.part`, path);
    counts.copied++;
  }
  return counts;
}

/** Returns the number of objects. */
export async function loadObjects(folder: string, store: ObjectStore): Promise<number> {
  let count = 0;
  for await (const { key } of inSafeOrder(new FolderStore(folder))) {
    await store.putFile(key, join(folder, key));
    count++;
  }
  return count;
}
