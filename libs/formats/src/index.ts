export { bytesSource } from './bytes-source';
export * from './contents';
export { writeSeriesCsv } from './positions/series-csv-writer';
export { readSource } from './read-source';
export { readTable } from './read-table';
export { emptyReport } from './report/report-builder';
export { writeRinexNavigation } from './rinex/navigation-writer';
export { ObservationStream } from './rinex/observation-stream';
export { writeRinexObservations } from './rinex/observation-writer';
