import type { Settings } from '@stillpoint/settings';
import type { StoreConfig } from '@stillpoint/storage';
import { realpath } from 'node:fs/promises';
import { isAbsolute, resolve } from 'node:path';

const S3_PLACE = /^s3:\/\/([^/]+)\/?(.*)$/;
const ORGANISATION = '{organisation}';

const withSlash = (path: string) => (path === '' || path.endsWith('/') ? path : `${path}/`);

/** Links are followed where the folder can be seen: the API need not share the workers' disks. */
async function canonical(place: string): Promise<string> {
  return withSlash(S3_PLACE.test(place) ? place : await realpath(place).catch(() => resolve(place)));
}

/**
 * The store that a site's `pickup` names. Throws, with a message for the user, unless it lies under one of the roots
 * that the installation allows. `{organisation}` in a root stands for the name of the site's organisation.
 */
export async function pickupStore(settings: Settings, organisation: string, pickup: string): Promise<StoreConfig> {
  const s3 = S3_PLACE.exec(pickup);
  if ((!s3 && !isAbsolute(pickup)) || pickup.split('/').includes('..')) {
    throw new Error('A pickup place is an absolute folder or s3://bucket/prefix, without "..".');
  }
  const place = await canonical(pickup);
  const roots = settings.pickupRoots.map((root) => canonical(root.split(ORGANISATION).join(organisation)));
  if (!(await Promise.all(roots)).some((root) => place.startsWith(root))) {
    throw new Error(`${pickup} is not under a place that STILLPOINT_PICKUP_ROOTS allows.`);
  }
  if (!s3) return { kind: 'folder', root: place };
  if (settings.store.kind !== 's3') throw new Error('Pickup from S3 needs the S3_* settings.');
  return { ...settings.store, bucket: s3[1], prefix: withSlash(s3[2]) };
}
