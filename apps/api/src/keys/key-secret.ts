import { createHash, randomBytes } from 'node:crypto';

/** Keys are long and random, so a fast hash is enough. */
export const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('hex');

export function newSecret(): { secret: string; hash: string } {
  const secret = `sp_${randomBytes(32).toString('base64url')}`;
  return { secret, hash: hashOf(secret) };
}
