export * from './residual-table';
