import { createPostgresBackend, type QueueOptions, runMigrations, setDefaultBackendFactory } from 'bullmq';
import type pg from 'pg';

export interface QueueConfig {
  databaseUrl: string;
  /** Without Redis, the queue lives in Postgres. */
  redis?: { url: string; prefix: string };
}

const POOL_SIZE = 2;
const CONNECT_TIMEOUT_MILLISECONDS = 10_000;
const RECONNECT_MILLISECONDS = 500;

/**
 * Chooses BullMQ's backend for this process, and returns the options of its queues and workers.
 * While Redis is away a consumer waits for it, and a producer fails at once.
 */
export function useQueueBackend({ databaseUrl, redis }: QueueConfig, role: 'producer' | 'consumer'): QueueOptions {
  if (redis) {
    setDefaultBackendFactory();
    const retryStrategy = () => RECONNECT_MILLISECONDS;
    return {
      prefix: redis.prefix,
      connection: { url: redis.url, retryStrategy, enableOfflineQueue: role === 'consumer' },
    };
  }
  setDefaultBackendFactory(createPostgresBackend);
  const pool = { connectionString: databaseUrl, max: POOL_SIZE, connectionTimeoutMillis: CONNECT_TIMEOUT_MILLISECONDS };
  return { connection: pool };
}

/** Creates or upgrades the queue's own schema, where the queue lives in Postgres. */
export async function migrateQueue(config: QueueConfig, client: pg.Client): Promise<void> {
  if (!config.redis) await runMigrations(client);
}
