import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

export const SCHEMA_FOLDER = 'prisma/schema';
const STAMP = 'libs/database/src/generated/schema.sha256';
const require = createRequire(import.meta.url);

export async function readSchema() {
  const paths = (await readdir(SCHEMA_FOLDER)).sort().map((name) => `${SCHEMA_FOLDER}/${name}`);
  return Promise.all(paths.map(async (path) => ({ path, content: await readFile(path, 'utf8') })));
}

/** Generates the Prisma client, unless it is already that of this schema. */
export async function generateClient() {
  const inputs = [await readSchema(), require('prisma/package.json').version];
  const digest = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  if (digest === (await readFile(STAMP, 'utf8').catch(() => ''))) return;
  execFileSync(process.execPath, [require.resolve('prisma/build/index.js'), 'generate', '--schema', SCHEMA_FOLDER], {
    // Without a path to some program, Prisma downloads a schema engine that `generate` never runs.
    env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  });
  await writeFile(STAMP, digest);
}
