export * from './data-folder';
export * from './settings';
