export * from './positions';
export * from './system-comparison';
