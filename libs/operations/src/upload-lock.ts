import type { Queries } from '@stillpoint/database';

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
