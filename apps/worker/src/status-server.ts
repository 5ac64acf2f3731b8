import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { Installation } from '@stillpoint/operations';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { Metrics } from './metrics';

/** Health checks and metrics, where STILLPOINT_WORKER_PORT is set. */
@Injectable()
export class StatusServer implements OnModuleInit, OnApplicationShutdown {
  private readonly server = createServer((request, response) => void this.answer(request.url, response));

  constructor(
    private readonly installation: Installation,
    private readonly metrics: Metrics,
  ) {}

  async onModuleInit(): Promise<void> {
    const { host, worker } = this.installation.settings;
    if (worker.port !== undefined) await once(this.server.listen(worker.port, host), 'listening');
  }

  onApplicationShutdown(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(path: string | undefined, response: ServerResponse): Promise<void> {
    const json = (status: number, body: object) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (path === '/metrics') {
      const { registry } = this.metrics;
      response.writeHead(200, { 'content-type': registry.contentType }).end(await registry.metrics());
    } else if (path === '/health') {
      const parts = await this.installation.health();
      json(Object.values(parts).every(Boolean) ? 200 : 503, parts);
    } else if (path === '/health/live') {
      json(200, { status: 'ok' });
    } else {
      json(404, { paths: ['/health', '/health/live', '/metrics'] });
    }
  }
}
