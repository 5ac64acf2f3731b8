import { parseEnvironment } from '@stillpoint/settings';
import { z } from 'zod';
import { tooLarge } from './http/problem';

const BYTES_PER_MEGABYTE = 1e6;

const variables = z.object({
  STILLPOINT_UPLOAD_LIMIT_MB: z.coerce.number('must be a number').positive().default(50_000),
  STILLPOINT_RATE_LIMIT: z.coerce.number('must be a number').int('must be a whole number').min(0).default(6000),
});

export class Limits {
  /** Of one request, or one resumable upload. */
  readonly uploadBytes: number;
  readonly filesPerUpload = 10_000;
  /** For each key on each API process; 0 for no limit. */
  readonly requestsPerMinute: number;

  constructor(environment: NodeJS.ProcessEnv = process.env) {
    const { STILLPOINT_UPLOAD_LIMIT_MB, STILLPOINT_RATE_LIMIT } = parseEnvironment(variables, environment);
    this.uploadBytes = Math.ceil(STILLPOINT_UPLOAD_LIMIT_MB * BYTES_PER_MEGABYTE);
    this.requestsPerMinute = STILLPOINT_RATE_LIMIT;
  }

  checkUploadSize(sizeBytes: number): void {
    if (sizeBytes > this.uploadBytes) throw tooLarge(`An upload may have at most ${this.uploadBytes} bytes.`);
  }
}
