import type { LoggerService } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { type Logger, pino } from 'pino';

const POLLED_ROUTES = /^\/(health|metrics)/;

export function createLog(level: string): Logger {
  return pino({
    level,
    base: { role: 'api', pid: process.pid },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
    // Fastify passes whole requests to the log in a few places, and a URL could hold a key by mistake.
    serializers: { req: ({ method }: { method: string }) => ({ method }) },
  });
}

export function nestLogger(log: Logger): LoggerService {
  const at = (level: 'debug' | 'warn' | 'error') => (message: unknown) => log[level](message);
  return { log: at('debug'), warn: at('warn'), error: at('error') };
}

/** One line for each request. It names the route and the key's id: never a header, a query or a body. */
export function logRequests(server: FastifyInstance): void {
  server.addHook('onRoute', ({ method, url }) => server.log.debug({ method, route: url }, 'Route'));
  server.addHook('onResponse', (request, reply, done) => {
    const route = request.routeOptions.url;
    const { site, run } = (request.params ?? {}) as Record<string, string | undefined>;
    const details = {
      method: request.method,
      route,
      status: reply.statusCode,
      milliseconds: Math.round(reply.elapsedTime),
      keyId: request.caller?.key.id,
      ...(reply.statusCode < 400 && { site, runId: run }),
    };
    request.log[POLLED_ROUTES.test(route ?? '') ? 'debug' : 'info'](details, 'Request');
    done();
  });
}
