import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { type FileHandle, mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { type Access, accessTo, account, handOver } from './postgres-account';
import { installPostgresPrograms } from './postgres-programs';
import { claimablePort, commandLineOf, eventually } from './processes';
import { Supervised } from './supervised';

const USER = 'stillpoint';
const START_SECONDS = 300;
const STOP_SECONDS = 60;

const clusterOf = (dataFolder: string) => join(dataFolder, 'postgres', 'cluster');
const logFileOf = (dataFolder: string) => join(dataFolder, 'postgres', 'postgres.log');
const passwordFileOf = (dataFolder: string) => join(dataFolder, 'postgres', 'password');
/** A setting without effect, by which a server's command line shows whose it is. */
const markOf = (cluster: string) => `--stillpoint.cluster=${cluster}`;

/** A real Postgres on loopback that keeps everything under `<data folder>/postgres`, and is restarted if it ends. */
export class EmbeddedPostgres {
  private constructor(
    readonly url: string,
    private readonly server: Supervised,
    private readonly log: FileHandle,
  ) {}

  /** The caller must be the only launcher on this folder: a server found running there is taken as left behind. */
  static async start(dataFolder: string, maxConnections = 100): Promise<EmbeddedPostgres> {
    const cluster = clusterOf(dataFolder);
    const access = await accessTo(dirname(cluster));
    await mkdir(dirname(cluster), { recursive: true, mode: 0o700 });
    const programs = await installPostgresPrograms(access.programsFolder);
    if (!existsSync(passwordFileOf(dataFolder))) {
      await writeFile(passwordFileOf(dataFolder), randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
    }
    await stopLeftoverServer(cluster);
    if (!existsSync(cluster)) await createCluster(programs, dataFolder, access);
    await handOver(dirname(cluster));

    const port = await claimablePort();
    const settings = {
      port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      max_connections: maxConnections,
      timezone: 'UTC',
      jit: 'off',
      log_min_messages: 'fatal',
    };
    const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
    const args = ['-D', access.pathTo(cluster), markOf(cluster), ...flags];
    const log = await open(logFileOf(dataFolder), 'w');
    const server = new Supervised({
      name: 'Postgres',
      stopSignal: 'SIGINT',
      graceSeconds: STOP_SECONDS,
      spawn: () =>
        spawn(join(programs, 'postgres'), args, {
          ...processOptions(cluster),
          detached: true,
          stdio: ['ignore', log.fd, log.fd],
        }),
    });
    const postgres = new EmbeddedPostgres(await urlOf(dataFolder, port), server, log);
    const isReady = async () => (await readPidFile(cluster))?.status === 'ready';
    await eventually(async () => server.restarts > 2 || (await isReady()), START_SECONDS);
    if (!(await isReady())) {
      await postgres.stop();
      throw new Error(`The embedded Postgres did not start:\n${await readFile(logFileOf(dataFolder), 'utf8')}`);
    }
    return postgres;
  }

  /** The address of the server that is running on this folder, if one is. */
  static async runningUrl(dataFolder: string): Promise<string | undefined> {
    const running = await runningServer(clusterOf(dataFolder));
    return running && urlOf(dataFolder, running.port);
  }

  async stop(): Promise<void> {
    await this.server.stop();
    await this.log.close();
  }
}

function processOptions(cwd: string) {
  return { ...account, cwd, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
}

async function urlOf(dataFolder: string, port: number): Promise<string> {
  return `postgresql://${USER}:${await readFile(passwordFileOf(dataFolder), 'utf8')}@127.0.0.1:${port}/postgres`;
}

async function createCluster(programs: string, dataFolder: string, access: Access): Promise<void> {
  const draft = `${clusterOf(dataFolder)}.part`;
  await rm(draft, { recursive: true, force: true });
  await mkdir(draft);
  await handOver(dirname(draft));
  const login = ['-U', USER, '-A', 'scram-sha-256', '--pwfile', relative(draft, passwordFileOf(dataFolder))];
  const args = ['-D', access.pathTo(draft), '-E', 'UTF8', '--locale=C', ...login];
  await promisify(execFile)(join(programs, 'initdb'), args, processOptions(draft));
  await rename(draft, clusterOf(dataFolder));
}

async function readPidFile(cluster: string) {
  const lines = (await readFile(join(cluster, 'postmaster.pid'), 'utf8').catch(() => undefined))?.split('\n');
  return lines && { pid: Number(lines[0]), port: Number(lines[3]), status: lines.at(7)?.trim() };
}

async function runningServer(cluster: string) {
  const recorded = await readPidFile(cluster);
  return recorded && commandLineOf(recorded.pid).includes(`${markOf(cluster)} `) ? recorded : undefined;
}

async function stopLeftoverServer(cluster: string): Promise<void> {
  const running = await runningServer(cluster);
  if (running) {
    process.kill(running.pid, 'SIGINT');
    if (!(await eventually(() => commandLineOf(running.pid) === '', STOP_SECONDS))) {
      throw new Error(`An earlier Postgres (process ${running.pid}) still runs on ${cluster} and does not stop.`);
    }
  }
  await rm(join(cluster, 'postmaster.pid'), { force: true });
}
