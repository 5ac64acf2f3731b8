import type { Site } from '@stillpoint/database';
import type { ReadOptions } from '@stillpoint/formats';
import { readOptionsSchema } from '@stillpoint/pipeline';

const readOptionsAmong = readOptionsSchema.strip();

/** An upload's read options, laid over those among its site's options. */
export function readOptionsFor(site: Site, given: ReadOptions): ReadOptions {
  return { ...readOptionsAmong.parse(site.options), ...readOptionsAmong.parse(given) };
}
