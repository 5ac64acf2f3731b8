import type { FastifyInstance } from 'fastify';

const policy = (...directives: string[]): string =>
  ["default-src 'none'", "base-uri 'self'", "form-action 'self'", "frame-ancestors 'none'", ...directives].join('; ');

const OWN_FILES = ["script-src 'self'", "connect-src 'self'", "font-src 'self'", "img-src 'self' data: blob:"];

const DATA_POLICY = policy();
const DASHBOARD_POLICY = policy(...OWN_FILES, "style-src 'self'");
/** Swagger UI and bull-board write style elements. */
const TOOL_POLICY = policy(...OWN_FILES, "style-src 'self' 'unsafe-inline'");

/** The report is one file with its own scripts. The sandbox keeps them away from this origin, where keys are stored. */
export const REPORT_POLICY = policy(
  'sandbox allow-scripts allow-modals allow-downloads',
  "script-src 'unsafe-inline'",
  "style-src 'unsafe-inline'",
  'img-src data: blob:',
);

export function setSecurityHeaders(server: FastifyInstance): void {
  server.addHook('onRequest', (request, reply, done) => {
    const route = request.routeOptions.url ?? '';
    const isData = request.is404 || route.startsWith('/v1/');
    const isTool = route.startsWith('/docs') || route.startsWith('/admin/');
    void reply.headers({
      'content-security-policy': isData ? DATA_POLICY : isTool ? TOOL_POLICY : DASHBOARD_POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'x-request-id': request.id,
      ...(isData && { 'cache-control': 'private, no-cache', vary: 'Accept' }),
    });
    done();
  });
}
