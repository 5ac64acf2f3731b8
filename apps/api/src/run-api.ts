import 'reflect-metadata';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { Installation } from '@stillpoint/operations';
import { Settings } from '@stillpoint/settings';
import type { Logger } from 'pino';
import { createApp } from './create-app';
import { createLog } from './http/logging';
import { Limits } from './limits';
import { Shutdown } from './shutdown';

const IDLE_CHECK_MILLISECONDS = 100;

function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve(signal));
  });
}

/** Takes no new connection, and gives the requests in progress some time before cutting them off. */
async function drain(app: NestFastifyApplication, graceSeconds: number, log: Logger): Promise<void> {
  const server = app.getHttpServer();
  app.get(Shutdown).begin();
  const idle = setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MILLISECONDS);
  const deadline = setTimeout(() => {
    log.warn('Cutting off the requests that are still in progress');
    server.closeAllConnections();
  }, graceSeconds * 1000);
  await app.close().finally(() => [idle, deadline].forEach(clearTimeout));
}

/** Serves the API, configured by the environment, until SIGINT or SIGTERM. */
export async function runApi(version: string): Promise<void> {
  const [settings, limits] = [new Settings(), new Limits()];
  const log = createLog(settings.logLevel);
  const installation = await Installation.open(settings, log);
  try {
    const app = await createApp({ installation, limits, log, version });
    const stopped = stopSignal();
    await app.listen(settings.port, settings.host);
    log.info({ signal: await stopped }, 'Stopping');
    await drain(app, settings.worker.shutdownSeconds, log);
  } finally {
    await installation.close();
  }
}
