import { Settings } from '@stillpoint/settings';
import { openStore } from '@stillpoint/storage';
import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { apiClient, formOf, positionsCsv, sql, startApi } from '../support/api';
import { describeSetUps, startService, until } from '../support/service';

const TUS = { 'tus-resumable': '1.0.0' };
const PART = { ...TUS, 'content-type': 'application/offset+octet-stream' };
const LIMIT = { STILLPOINT_UPLOAD_LIMIT_MB: '2' };

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

describeSetUps('uploads', (env) => {
  let service, api, store;

  beforeAll(async () => {
    service = await startService({ env: { ...env, ...LIMIT } });
    api = apiClient(service);
    store = await openStore(new Settings(service.environment).store);
  });
  afterAll(() => service?.stop());

  function spooledBytes() {
    const spool = join(service.dataFolder, 'spool');
    const entries = readdirSync(spool, { recursive: true }).map((entry) => statSync(join(spool, entry)));
    return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  }
  const spoolIsEmpty = () => readdirSync(join(service.dataFolder, 'spool')).length === 0;

  async function objectKeys(part) {
    const keys = [];
    for await (const { key } of store.list('')) keys.push(key);
    return keys.filter((key) => key.includes(part));
  }

  async function storedHash(hash) {
    const { organisation } = await api.get('/v1/me');
    return sha256(await store.get(`organisations/${organisation.id}/uploads/${hash}`));
  }

  /** Sends the start of a longer body, and waits until the server has it. The request stays open. */
  async function sendPart(client, method, path, headers, bytes, spooled = bytes.length) {
    const outgoing = request(client.url + path, {
      method,
      headers: { authorization: `Bearer ${client.key}`, ...headers },
    });
    outgoing.on('error', () => undefined).write(bytes);
    await until(() => spooledBytes() >= spooled);
    return outgoing;
  }

  async function startTus(site, bytes, metadata = {}, headers = {}) {
    const fields = Object.entries({ filename: 'data.bin', ...metadata }).map(
      ([name, value]) => `${name} ${btoa(value)}`,
    );
    const creation = { ...TUS, 'upload-length': `${bytes.length}`, 'upload-metadata': fields.join(), ...headers };
    return (await api.call('POST', `${site}/uploads`, { headers: creation })).headers.get('location');
  }
  const offsetOf = async (client, path) =>
    Number((await client.call('HEAD', path, { headers: TUS })).headers.get('upload-offset'));
  const patch = (client, path, bytes, start, end = undefined) =>
    client.call('PATCH', path, { headers: { ...PART, 'upload-offset': `${start}` }, body: bytes.subarray(start, end) });
  const onceRead = (path) => until(() => api.get(path).then((dataset) => dataset.state !== 'pending' && dataset));

  test('a form of files becomes one dataset with a quality report on each', async () => {
    const site = await api.site('form');
    const files = { 'may/été.csv': positionsCsv('2024-05-01', { hours: 2 }), 'README.txt': 'Measured in May.\n' };
    const dataset = await onceRead(`${site}/datasets/${(await api.upload(site, files)).id}`);

    expect(dataset).toMatchObject({
      state: 'ready',
      first: '2024-05-01T00:00:00.000',
      last: '2024-05-01T01:59:30.000',
    });
    expect(dataset.files.flatMap(({ reports }) => reports)).toMatchObject([
      { file: 'may/été.csv', kind: 'positions', epochs: 240, interval: 30 },
      { file: 'README.txt', kind: 'ignored' },
    ]);
    expect((await api.get(`${site}/availability`)).items).toEqual([
      { date: '2024-05-01', stations: [], positionHours: 2, hasOrbits: false, processed: null },
    ]);
  });

  test('a plain body is stored as it is, whatever type it claims, and an idempotency key makes it safe to repeat', async () => {
    const site = await api.site('body');
    const body = randomBytes(300_000);
    const headers = { 'content-type': 'application/x-www-form-urlencoded', 'idempotency-key': 'night 1' };
    const send = (bytes) => api.call('POST', `${site}/datasets?name=a.bin&units=mm`, { headers, body: bytes });
    const [first, second] = [await send(body), await send(body)];

    expect([first.status, second.status, second.body.id]).toEqual([201, 200, first.body.id]);
    expect(first.body).toMatchObject({
      readOptions: { units: 'mm' },
      files: [{ name: 'a.bin', sha256: sha256(body) }],
    });
    expect(await storedHash(sha256(body))).toBe(sha256(body));
    expect((await send(randomBytes(10))).status).toBe(422);
  });

  test('what is too large, empty or no form is refused, and leaves nothing', async () => {
    const site = await api.site('refused');
    const before = await objectKeys('uploads/');
    const large = randomBytes(2_000_001);
    const statusOf = async (options, path = 'datasets') => (await api.call('POST', `${site}/${path}`, options)).status;
    const halves = formOf({ a: large.subarray(0, 1e6), b: large.subarray(1e6) });
    const unsized = new Response(halves);

    expect(await statusOf({ body: large })).toBe(413);
    expect(await statusOf({ body: Readable.from([large]) })).toBe(413);
    expect(await statusOf({ body: unsized.body, headers: Object.fromEntries(unsized.headers) })).toBe(413);
    expect(await statusOf({ headers: { ...TUS, 'upload-length': '2000001' } }, 'uploads')).toBe(413);
    expect(await statusOf({})).toBe(400);
    expect(await statusOf({ body: 'text', headers: { 'content-type': 'multipart/form-data' } })).toBe(400);
    const unclosed = '--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nabc';
    expect(await statusOf({ body: unclosed, headers: { 'content-type': 'multipart/form-data; boundary=x' } })).toBe(
      400,
    );

    expect((await api.get(`${site}/datasets`)).items).toEqual([]);
    expect(await objectKeys('uploads/')).toEqual(before);
    expect(spoolIsEmpty()).toBe(true);
  });

  test('a body or form that is cut off leaves nothing, even of its whole files', async () => {
    const site = await api.site('cut');
    const before = await objectKeys('uploads/');
    const form = new Response(formOf({ whole: randomBytes(100_000), half: randomBytes(400_000) }));
    const bytes = Buffer.from(await form.arrayBuffer());
    for (const type of [form.headers.get('content-type'), 'application/octet-stream']) {
      const headers = { 'content-type': type, 'content-length': bytes.length };
      (await sendPart(api, 'POST', `${site}/datasets`, headers, bytes.subarray(0, 300_000), 200_000)).destroy();
      await until(spoolIsEmpty, { seconds: 10 });
    }
    expect((await api.get(`${site}/datasets`)).items).toEqual([]);
    expect(await objectKeys('uploads/')).toEqual(before);
  });

  test('a resumable upload keeps what arrived before its link broke or stalled', async () => {
    const site = await api.site('poor link');
    const bytes = randomBytes(900_000);
    const path = await startTus(site, bytes);
    const headersAt = (offset) => ({ ...PART, 'upload-offset': offset, 'content-length': bytes.length - offset });

    (await sendPart(api, 'PATCH', path, headersAt(0), bytes.subarray(0, 300_000))).destroy();
    expect(await offsetOf(api, path)).toBe(300_000);
    const stalled = await sendPart(api, 'PATCH', path, headersAt(300_000), bytes.subarray(300_000, 500_000));
    expect(await offsetOf(api, path)).toBe(500_000);
    stalled.destroy();

    expect((await patch(api, path, bytes, 0, 10)).body).toMatchObject({ status: 409 });
    const datasetId = (await patch(api, path, bytes, 500_000)).headers.get('stillpoint-dataset');
    expect((await api.get(`${site}/datasets/${datasetId}`)).files).toMatchObject([
      { name: 'data.bin', sha256: sha256(bytes) },
    ]);
    expect(await storedHash(sha256(bytes))).toBe(sha256(bytes));
    expect(await objectKeys('incoming/')).toEqual([]);
  });

  test('when the API is killed, all that it acknowledged survives, another one continues, and the rest is cleared', async () => {
    const site = await api.site('killed');
    const doomed = await startApi(service);
    const client = apiClient(doomed);
    const bytes = randomBytes(900_000);
    const path = await startTus(site, bytes);
    await patch(client, path, bytes, 0, 400_000);
    await sendPart(client, 'PATCH', path, { ...PART, 'upload-offset': 400_000 }, bytes.subarray(400_000, 600_000));
    const { id } = await client.upload(site, { 'day.csv': positionsCsv('2024-05-02', { hours: 1 }) });
    await doomed.stop('SIGKILL');

    expect((await onceRead(`${site}/datasets/${id}`)).files[0].reports).toMatchObject([{ epochs: 120 }]);
    expect(await offsetOf(api, path)).toBe(400_000);
    expect((await patch(api, path, bytes, 400_000)).status).toBe(204);
    expect(await storedHash(sha256(bytes))).toBe(sha256(bytes));

    const held = await startTus(site, bytes, { filename: 'left.bin', hold: 'true' });
    await patch(api, held, bytes, 0);
    const abandoned = await startTus(site, bytes);
    await sql(service, `UPDATE uploads SET "updatedAt" = now() - interval '8 days'`);
    expect(spoolIsEmpty()).toBe(false);
    const restarted = await startApi(service);
    await until(async () => (await api.get(`${site}/datasets`)).items[0].name === 'left.bin', { seconds: 20 });
    expect(await restarted.stop()).toBe(0);
    expect(spoolIsEmpty()).toBe(true);
    expect((await api.call('HEAD', abandoned, { headers: TUS })).status).toBe(404);
  });

  test('held uploads are gathered into one dataset, once', async () => {
    const site = await api.site('gathered');
    const [bytes, empty] = [randomBytes(1000), Buffer.alloc(0)];
    const start = () => startTus(site, bytes, { hold: 'true' }, { 'idempotency-key': 'a' });
    const paths = [await start(), await startTus(site, empty, { filename: 'empty', hold: 'true' })];
    const gather = () =>
      api.call('POST', `${site}/datasets/from-uploads`, {
        json: { uploads: paths.map((path) => path.split('/').at(-1)) },
      });

    expect(await start()).toBe(paths[0]);
    expect((await gather()).body).toMatchObject({ status: 409, detail: 'The upload of data.bin is not finished.' });
    await patch(api, paths[0], bytes, 0);
    expect((await api.get(`${site}/datasets`)).items).toEqual([]);
    expect([(await gather()).status, (await gather()).status]).toEqual([201, 200]);
    expect((await api.get(`${site}/datasets`)).items).toMatchObject([{ fileCount: 2, sizeBytes: 1000 }]);
  });

  test('a resumable upload takes no more than it declared, and leaves nothing when abandoned', async () => {
    const site = await api.site('abandoned');
    const bytes = randomBytes(2000);
    const path = await startTus(site, bytes.subarray(0, 1000));
    await patch(api, path, bytes, 0, 500);
    const unsized = await api.call('PATCH', path, {
      headers: { ...PART, 'upload-offset': '500' },
      body: Readable.from([bytes]),
    });
    expect([(await patch(api, path, bytes, 500)).status, unsized.status, await offsetOf(api, path)]).toEqual([
      413, 413, 500,
    ]);

    expect(await objectKeys('incoming/')).toHaveLength(1);
    expect((await api.call('DELETE', path, { headers: TUS })).status).toBe(204);
    expect(await objectKeys('incoming/')).toEqual([]);
  });
});
