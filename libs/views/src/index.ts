// What the dashboard and report.html both show. It runs in a browser and in Node, and takes only types from the pipeline.
export * from './chart/legend';
export * from './figures/day-details';
export * from './figures/displacement';
export * from './figures/headline';
export * from './figures/method-comparison';
export * from './figures/options';
export * from './figures/series';
export { signalsOf } from './figures/signal-strength';
export * from './layout';
export * from './methods';
export * from './palette';
export * from './report/report';
export * from './timeline';
export * from './trace';
export * from './units';
export * from './verdict';
