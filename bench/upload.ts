// The API's peak memory while it takes one large file in each of the three ways. Linux only.
//   upload [GIGABYTES]      default 5; it needs three times that much free disk
// With S3_* set, the objects go there, and stay.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, type OutgoingHttpHeaders, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { peakMegabytesOf } from './support/measure';
import { AUTHORIZATION, withService } from './support/service';

const BOUNDARY = randomBytes(24).toString('hex');
const BLOCK = randomBytes(1e6);
const BLOCKS = Math.round(Number(process.argv[2] ?? 5) * 1000);
const BLOCKS_PER_TUS_REQUEST = 256;

function* blocks(count: number): Generator<Buffer> {
  for (let block = 0; block < count; block++) yield BLOCK;
}

async function send(method: string, url: string, headers: OutgoingHttpHeaders, body: Iterable<Buffer | string> = []) {
  const outgoing = request(url, { method, headers: { ...AUTHORIZATION, ...headers } });
  const [[response]] = await Promise.all([
    once(outgoing, 'response') as Promise<[IncomingMessage]>,
    pipeline(body, outgoing),
  ]);
  const answer = await text(response);
  if ((response.statusCode ?? 500) >= 300) throw new Error(answer);
  return { headers: response.headers, answer };
}

/** Each gives the dataset as JSON. */
const WAYS: Record<string, (site: string) => Promise<{ answer: string }>> = {
  body: (site) => send('POST', `${site}/datasets`, {}, blocks(BLOCKS)),

  multipart(site) {
    const head = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large"\r\n\r\n`;
    const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` };
    return send('POST', `${site}/datasets`, headers, [head, ...blocks(BLOCKS), `\r\n--${BOUNDARY}--\r\n`]);
  },

  async tus(site) {
    const tus = { 'tus-resumable': '1.0.0' };
    let { headers } = await send('POST', `${site}/uploads`, { ...tus, 'upload-length': BLOCKS * BLOCK.length });
    const url = new URL(headers.location ?? '', site).href;
    for (let sent = 0; sent < BLOCKS; sent += BLOCKS_PER_TUS_REQUEST) {
      const part = { ...tus, 'content-type': 'application/offset+octet-stream', 'upload-offset': sent * BLOCK.length };
      ({ headers } = await send('PATCH', url, part, blocks(Math.min(BLOCKS_PER_TUS_REQUEST, BLOCKS - sent))));
    }
    return send('GET', `${site}/datasets/${String(headers['stillpoint-dataset'])}`, {});
  },
};

const hash = createHash('sha256');
for (const block of blocks(BLOCKS)) hash.update(block);
const sha256 = hash.digest('hex');

for (const [way, upload] of Object.entries(WAYS)) {
  await withService(0, async ({ url, apiPid }) => {
    await send('POST', `${url}/v1/sites`, {}, ['{"name": "bench"}']);
    const idleMegabytes = await peakMegabytesOf(apiPid);
    const start = performance.now();
    const { answer } = await upload(`${url}/v1/sites/bench`);
    const seconds = Math.round((performance.now() - start) / 1000);
    if (!answer.includes(sha256)) throw new Error(`The ${way} upload was stored with other bytes`);
    console.log(
      `${way}: ${BLOCKS} MB in ${seconds} s; API peak ${await peakMegabytesOf(apiPid)} MB, from ${idleMegabytes} MB`,
    );
  });
}
