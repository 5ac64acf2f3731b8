// Writes the SQL that leads to the present schema.
//   node tools/migration.mjs NAME [GIT-REF]   a new migration, from the schema at GIT-REF (default HEAD)
//   node tools/migration.mjs --initial        rewrites the first migration, from an empty database
//   node tools/migration.mjs --print          prints the SQL for the whole schema
// `prisma migrate` needs a downloaded engine, so this drives the WebAssembly one against a scratch Postgres.
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as engineBindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSchema, SCHEMA_FOLDER } from './prisma.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function withScratchPostgres(use) {
  const outfile = 'tmp/embedded-postgres.mjs';
  const entryPoints = ['apps/cli/src/embedded/postgres.ts'];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  const { EmbeddedPostgres } = await import(`../${outfile}`);
  const folder = await mkdtemp(join(tmpdir(), 'stillpoint-migration-'));
  const postgres = await EmbeddedPostgres.start(folder);
  try {
    return await use(postgres.url);
  } finally {
    await postgres.stop();
    await rm(folder, { recursive: true });
  }
}

async function diff(from) {
  const wasm = await readFile(new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm')));
  const { instance } = await globalThis.WebAssembly.instantiate(wasm, { './schema_engine_bg.js': engineBindings });
  engineBindings.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start?.();
  const files = await readSchema();
  return withScratchPostgres(async (connectionString) => {
    const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg({ connectionString, idleTimeoutMillis: 1 }));
    const datamodels = files.map(({ path, content }) => [path, content]);
    const engine = await engineBindings.SchemaEngine.new({ datamodels }, () => undefined, adapter);
    const filters = { externalTables: [], externalEnums: [] };
    const to = { tag: 'schemaDatamodel', files };
    return (await engine.diff({ from, to, script: true, exitCode: null, filters })).stdout;
  });
}

function schemaAt(ref) {
  const git = (...args) => execFileSync('git', args, { encoding: 'utf8' });
  const paths = git('ls-tree', '--name-only', ref, `${SCHEMA_FOLDER}/`).trim().split('\n');
  return { tag: 'schemaDatamodel', files: paths.map((path) => ({ path, content: git('show', `${ref}:${path}`) })) };
}

async function save(name, sql) {
  await mkdir(`prisma/migrations/${name}`, { recursive: true });
  await writeFile(`prisma/migrations/${name}/migration.sql`, sql);
  console.log(`Wrote prisma/migrations/${name}/migration.sql`);
}

const [name, ref = 'HEAD'] = process.argv.slice(2);
if (name === '--print') {
  console.log(await diff({ tag: 'empty' }));
} else if (name === '--initial') {
  await save((await readdir('prisma/migrations')).sort()[0], await diff({ tag: 'empty' }));
} else if (/^\w+$/.test(name ?? '')) {
  await save(`${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}_${name}`, await diff(schemaAt(ref)));
} else {
  console.error('Usage: node tools/migration.mjs NAME [GIT-REF] | --initial | --print');
  process.exitCode = 2;
}
