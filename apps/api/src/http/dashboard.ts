import staticFiles from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Serves the built dashboard, which lies beside this bundle, at `/`. */
export async function serveDashboard(server: FastifyInstance): Promise<void> {
  const root = fileURLToPath(new URL('dashboard', import.meta.url));
  if (existsSync(root)) await server.register(staticFiles, { root, wildcard: false, decorateReply: false });
  else server.get('/', (_request, reply) => reply.redirect('/docs'));
}
