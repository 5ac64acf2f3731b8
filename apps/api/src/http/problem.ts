import type { ProblemDetails } from '@stillpoint/contract';
import type { FastifyError, FastifyReply } from 'fastify';
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';

const PROBLEM_TYPE = 'application/problem+json';

/** A request that cannot be served. `detail` is shown to the user, so it names the cause. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly extras: { errors?: ProblemDetails['errors']; headers?: Record<string, string> } = {},
  ) {
    super(detail);
  }
}

/** What another organisation owns is reported in the same words as what does not exist. */
export function found<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined) throw new Problem(404, `There is no ${what}.`);
  return value;
}

/** The rest of such a body is not worth reading. */
export const tooLarge = (detail: string): Problem => new Problem(413, detail, { headers: { connection: 'close' } });

/** The framework's message for an unknown path repeats the URL, which is better left out. */
export function problemOfRefusal(status: number, error: Error): Problem {
  return new Problem(status, status === 404 ? 'There is no such route. /docs lists them.' : error.message);
}

function detailsOf({ status, message, extras }: Problem, requestId?: string): string {
  const title = STATUS_CODES[status] ?? 'Error';
  const details: ProblemDetails = {
    type: 'about:blank',
    title,
    status,
    detail: message,
    requestId,
    errors: extras.errors,
  };
  return JSON.stringify(details);
}

export function sendProblem(reply: FastifyReply, problem: Problem): void {
  // A download may fail after it has named itself.
  for (const header of ['content-disposition', 'etag']) {
    reply.removeHeader(header);
    reply.raw.removeHeader(header);
  }
  void reply
    .status(problem.status)
    .headers({ ...problem.extras.headers, 'cache-control': 'no-store' })
    .type(PROBLEM_TYPE)
    .send(detailsOf(problem, reply.request.id));
}

/** For a path that is wrongly encoded or too long, which never reaches a route. */
export function answerUnroutableRequest(error: FastifyError, _request: unknown, reply: FastifyReply): void {
  sendProblem(reply, problemOfRefusal(error.statusCode ?? 400, error));
}

/** For bytes that are not HTTP, which never become a request. */
export function answerBrokenRequest(error: NodeJS.ErrnoException, socket: Socket): void {
  if (!socket.writable || socket.bytesWritten > 0) return void socket.destroy();
  const problem =
    error.code === 'HPE_HEADER_OVERFLOW'
      ? new Problem(431, 'The URL and headers are too long.')
      : new Problem(400, 'The request is not valid HTTP, or was cut off.');
  const body = detailsOf(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    `Content-Type: ${PROBLEM_TYPE}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    'Connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
