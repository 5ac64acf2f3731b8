import { once } from 'node:events';
import { createServer } from 'node:http';

/** A loopback server that keeps what it is sent. It gives the `answers` in turn, then 204. */
export async function startReceiver(answers = []) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    requests.push({ path: request.url, headers: request.headers, body });
    response.writeHead(...(answers[requests.length - 1] ?? [204])).end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/hook`, requests, close: () => server.close() };
}
