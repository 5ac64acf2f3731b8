import type { Queries } from '@stillpoint/database';
import type pg from 'pg';

/**
 * Keeps an organisation's uploads from being freed until the transaction ends (`shared`), or keeps new datasets from
 * coming to rely on them while one is freed (`exclusive`).
 */
export async function lockUploads(
  transaction: Queries,
  organisationId: string,
  mode: 'shared' | 'exclusive',
): Promise<void> {
  const name = `uploads ${organisationId}`;
  if (mode === 'shared')
    await transaction.$executeRaw`SELECT pg_advisory_xact_lock_shared(hashtextextended(${name}, 0))`;
  else await transaction.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

/** Waits for any cleanup in progress, and lets none start until this connection ends. */
export async function holdOffCleanup(client: pg.Client): Promise<void> {
  await client.query(`SELECT pg_advisory_lock_shared(hashtextextended('cleanup', 0))`);
}

/** Makes this connection the only one that cleans up. False where another is, or a backup is being made. */
export async function claimCleanup(client: pg.Client): Promise<boolean> {
  return (await client.query(`SELECT WHERE pg_try_advisory_lock(hashtextextended('cleanup', 0))`)).rowCount === 1;
}
