export * from './client';
export * from './dates';
export * from './generated/client';
export * from './migrate';
