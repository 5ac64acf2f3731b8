export * from './positions';
export * from './system-comparison';
export * from './vibration';
