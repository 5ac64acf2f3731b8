import type { ObjectStore } from '@stillpoint/storage';
import { Slots } from '../work/slots';

const READS_AT_ONCE = 32;

/** Planning asks for every day's outcomes together, which on a site with years of data would exhaust file handles. */
export function withThrottledReads(store: ObjectStore): ObjectStore {
  const slots = new Slots(READS_AT_ONCE);
  const get: ObjectStore['get'] = (key) => slots.use(() => store.get(key));
  return Object.assign(Object.create(store) as ObjectStore, { get });
}
