import { AsyncLocalStorage } from 'node:async_hooks';
import { pino, stdTimeFunctions } from 'pino';

const context = new AsyncLocalStorage<object>();

/** One JSON object a line, on standard output. */
export const log = pino({
  base: { role: 'worker', pid: process.pid },
  formatters: { level: (label) => ({ level: label }) },
  timestamp: stdTimeFunctions.isoTime,
  mixin: () => ({ ...context.getStore() }),
});

/** Every line logged during `work` carries these fields. */
export function withLogFields<T>(fields: object, work: () => T): T {
  return context.run(fields, work);
}

export function reasonOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message?.trim() || code || String(error);
}
