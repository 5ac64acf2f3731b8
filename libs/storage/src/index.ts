export * from './buffered-store';
export * from './folder-store';
export * from './object-store';
export * from './open-store';
