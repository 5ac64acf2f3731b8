import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';

@Injectable()
export class Metrics {
  readonly registry = new Registry();

  readonly attempts = new Counter({
    name: 'stillpoint_job_attempts_total',
    help: 'Attempts at jobs, by how they ended',
    labelNames: ['queue', 'ending'],
    registers: [this.registry],
  });

  readonly stepSeconds = new Histogram({
    name: 'stillpoint_step_seconds',
    help: 'Wall time of the pipeline steps that ran to their end',
    labelNames: ['step'],
    buckets: [0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 1000],
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }
}
