import type { FastifyInstance, FastifyRequest } from 'fastify';
import { createHash } from 'node:crypto';

export const etagOf = (version: string): string => `"${createHash('sha256').update(version).digest('base64url')}"`;

export function isCachedByClient({ headers }: FastifyRequest, etag: string): boolean {
  const tags = headers['if-none-match']?.split(',') ?? [];
  return tags.some((tag) => [etag, `W/${etag}`, '*'].includes(tag.trim()));
}

/** Tags JSON by its content, so that polling costs little traffic. Large responses tag themselves before they are read. */
export function tagJsonResponses(server: FastifyInstance): void {
  server.addHook('onSend', (request, reply, payload, done) => {
    const isUntagged = request.method === 'GET' && reply.statusCode === 200 && !reply.hasHeader('etag');
    if (!isUntagged || typeof payload !== 'string' || !request.url.startsWith('/v1/')) return done(null, payload);
    const etag = etagOf(payload);
    void reply.header('etag', etag);
    if (!isCachedByClient(request, etag)) return done(null, payload);
    void reply.status(304);
    done(null, null);
  });
}
