// Runs benchmarks by name: `npm run bench -- NAME [ARGUMENT...]`. Without a name, it runs the comparison with RTKLIB.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const names = readdirSync('bench').flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? []);
const [name = 'rtklib', ...args] = process.argv.slice(2);
if (!names.includes(name)) {
  console.error(`There is no benchmark named ${name}. Choose from: ${names.join(', ')}.`);
  process.exit(2);
}

const outfile = `tmp/bench/${name}.mjs`;
await build({
  entryPoints: [`bench/${name}.ts`],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});
process.exitCode = spawnSync(process.execPath, [outfile, ...args], { stdio: 'inherit' }).status ?? 1;
