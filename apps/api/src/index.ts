export { runApi } from './run-api';
