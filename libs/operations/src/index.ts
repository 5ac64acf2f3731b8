// What both the API and the worker do to an installation. Each operation commits to Postgres first and tells the queue
// afterwards; whatever the queue misses, the workers queue again from Postgres.
export { uploadKey } from '@stillpoint/pipeline';
export * from './cleanup-locks';
export * from './datasets';
export * from './deletion';
export * from './events';
export * from './installation';
export * from './pickup-place';
export * from './runs';
export * from './schedules';
export * from './webhook-target';
