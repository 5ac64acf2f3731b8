export * from './positions';
export * from './system-comparison';
export * from './vibration';
export type * from './findings';
