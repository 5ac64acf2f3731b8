import { Buffer } from 'node:buffer';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import loadWabt from 'wabt';

const SOURCE = 'libs/formats/src/rinex/regular-fields.wat';
const FOLDER = 'libs/formats/src/generated';

/** Assembles the RINEX kernel into a TypeScript module, so that its library needs to read no file. */
export async function assembleKernel() {
  const module = (await loadWabt()).parseWat(SOURCE, await readFile(SOURCE, 'utf8'), { simd: true });
  module.validate();
  const base64 = Buffer.from(module.toBinary({}).buffer).toString('base64');
  await mkdir(FOLDER, { recursive: true });
  await writeFile(`${FOLDER}/regular-fields.ts`, `export const REGULAR_FIELDS_WASM = '${base64}';\n`);
}
