import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { claimablePort } from '../../apps/cli/src/embedded/processes';
import { until } from './service';

/** A Redis of the test's own, which keeps nothing across `stop` and `start`. */
export async function forgetfulRedis(folder) {
  const port = await claimablePort();
  let server;
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    async start() {
      server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--dir', folder]);
      let output = '';
      server.stdout.on('data', (text) => (output += text));
      await until(() => output.includes('Ready to accept'));
    },
    async stop() {
      if (server.kill('SIGKILL')) await once(server, 'exit');
    },
  };
  await redis.start();
  return redis;
}

/** A loopback relay in front of a test server. `stop` cuts every connection and refuses new ones until `start`. */
export async function relayTo(url) {
  const { hostname, port: targetPort } = new URL(url);
  const port = await claimablePort();
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(targetPort), host: hostname, noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('error', () => to.destroy())
        .on('close', () => sockets.delete(from))
        .pipe(to);
    }
  });
  const relay = {
    url: `http://127.0.0.1:${port}`,
    start: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  await relay.start();
  return relay;
}
