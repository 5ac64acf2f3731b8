export * from './cubic-spline';
export * from './cvvf';
export * from './random';
export * from './sampling';
export * from './statistics';
export * from './vondrak';
