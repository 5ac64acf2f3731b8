import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import {
  chmod,
  type FileHandle,
  lchown,
  mkdir,
  open,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { installPostgresPrograms } from './postgres-programs';
import { claimablePort, commandLineOf, eventually } from './processes';
import { Supervised } from './supervised';

const USER = 'stillpoint';
const NOBODY = 65534;
const START_SECONDS = 300;
const STOP_SECONDS = 60;

/** Postgres refuses to run as root. */
const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

const clusterOf = (dataFolder: string) => join(dataFolder, 'postgres', 'cluster');
const logFileOf = (dataFolder: string) => join(dataFolder, 'postgres', 'postgres.log');
const passwordFileOf = (dataFolder: string) => join(dataFolder, 'postgres', 'password');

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
    if (account) await assertReachable(dirname(dataFolder));
    await mkdir(dirname(cluster), { recursive: true, mode: 0o700 });
    const programs = await installPostgresPrograms(dirname(cluster));
    if (!existsSync(passwordFileOf(dataFolder))) {
      await writeFile(passwordFileOf(dataFolder), randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
    }
    await stopLeftoverServer(cluster);
    if (account) await handOver(dataFolder);
    if (!existsSync(cluster)) await createCluster(programs, dataFolder);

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
    const args = ['-D', cluster, ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`)];
    const log = await open(logFileOf(dataFolder), 'w');
    const server = new Supervised({
      name: 'Postgres',
      stopSignal: 'SIGINT',
      graceSeconds: STOP_SECONDS,
      spawn: () =>
        spawn(join(programs, 'postgres'), args, {
          ...processOptions(dataFolder),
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

function processOptions(dataFolder: string) {
  return { ...account, cwd: dirname(clusterOf(dataFolder)), env: { PATH: process.env.PATH, LC_ALL: 'C' } };
}

async function urlOf(dataFolder: string, port: number): Promise<string> {
  return `postgresql://${USER}:${await readFile(passwordFileOf(dataFolder), 'utf8')}@127.0.0.1:${port}/postgres`;
}

async function createCluster(programs: string, dataFolder: string): Promise<void> {
  const draft = `${clusterOf(dataFolder)}.part`;
  await rm(draft, { recursive: true, force: true });
  const access = ['-U', USER, '-A', 'scram-sha-256', '--pwfile', passwordFileOf(dataFolder)];
  const args = ['-D', draft, '-E', 'UTF8', '--locale=C', ...access];
  await promisify(execFile)(join(programs, 'initdb'), args, processOptions(dataFolder));
  await rename(draft, clusterOf(dataFolder));
}

async function assertReachable(folder: string): Promise<void> {
  const { mode, uid } = await stat(folder);
  if (!(mode & (uid === NOBODY ? 0o100 : 0o001))) {
    throw new Error(
      `Postgres cannot run as root, and its account (${NOBODY}) may not enter ${folder}. ` +
        `Choose a data folder elsewhere with --data, or allow it with: chmod o+x ${folder}`,
    );
  }
  if (dirname(folder) !== folder) await assertReachable(dirname(folder));
}

/** Gives Postgres's folder to its account, and lets that account pass through the data folder. */
async function handOver(dataFolder: string): Promise<void> {
  await chmod(dataFolder, (await stat(dataFolder)).mode | 0o001);
  const folder = dirname(clusterOf(dataFolder));
  for (const path of ['', ...(await readdir(folder, { recursive: true }))]) {
    await lchown(join(folder, path), NOBODY, NOBODY);
  }
}

async function readPidFile(cluster: string) {
  const lines = (await readFile(join(cluster, 'postmaster.pid'), 'utf8').catch(() => undefined))?.split('\n');
  return lines && { pid: Number(lines[0]), port: Number(lines[3]), status: lines.at(7)?.trim() };
}

async function runningServer(cluster: string) {
  const recorded = await readPidFile(cluster);
  return recorded && commandLineOf(recorded.pid).includes(`-D ${cluster} `) ? recorded : undefined;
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
