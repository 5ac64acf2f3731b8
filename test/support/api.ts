import pg from 'pg';
import { startRole } from './service';

/** Calls the API. A response has its `status`, `headers`, `bytes`, `text` and, where that is JSON, `body`. */
export function apiClient({ url, key }) {
  async function call(method, path, { json = undefined, body = undefined, headers = {} } = {}) {
    const response = await fetch(url + path, {
      method,
      redirect: 'manual',
      headers: {
        ...(key && { authorization: `Bearer ${key}` }),
        ...(json && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: json ? JSON.stringify(json) : body,
      duplex: 'half',
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const isJson = text && response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      bytes,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }

  /** The body of a call that has to succeed. */
  async function ok(method, path, options = undefined) {
    const response = await call(method, path, options);
    if (response.status >= 300) throw new Error(`${method} ${path} gave ${response.status}: ${response.text}`);
    return response.body;
  }

  const get = (path) => ok('GET', path);
  const post = (path, json = {}) => ok('POST', path, { json });

  /** Makes a site, and gives its path. */
  async function site(name, settings = {}) {
    await post('/v1/sites', { name, ...settings });
    return `/v1/sites/${encodeURIComponent(name)}`;
  }

  /** Uploads files, given by name, as a multipart form. */
  function upload(sitePath, files) {
    return ok('POST', `${sitePath}/datasets`, { body: formOf(files) });
  }

  /** Starts a run, and gives it once it has ended. */
  async function run(sitePath, request = {}) {
    const { id } = await post(`${sitePath}/runs`, request);
    await call('GET', `/v1/runs/${id}/events`);
    return get(`/v1/runs/${id}`);
  }

  return { url, key, call, ok, get, post, site, upload, run };
}

export function formOf(files) {
  const form = new FormData();
  for (const [name, content] of Object.entries(files)) form.append('file', new Blob([content]), name);
  return form;
}

/** Starts one more `stillpoint api` on a service's installation, on a free port unless `env` names one. */
export async function startApi(service, env = {}) {
  const api = await startRole(service, 'api', 'listening at', { STILLPOINT_PORT: '0', ...env });
  return { ...api, url: /listening at (http:[^"]+)/.exec(api.log())[1], key: service.key };
}

/** Runs one statement on a service's database, and gives its rows. */
export async function sql(service, text, values = []) {
  const client = new pg.Client(service.environment.DATABASE_URL);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/** One day of a table of positions: a wave that repeats each sidereal day, with a spike at noon. */
export function positionsCsv(date, { intervalSeconds = 30, hours = 24, eastMetres = 10 } = {}) {
  const midnight = Date.parse(date);
  const lines = ['time,east (m),north (m),up (m)'];
  for (let seconds = 0; seconds < hours * 3600; seconds += intervalSeconds) {
    const time = midnight + seconds * 1000;
    const wave = Math.sin((2 * Math.PI * 72 * time) / 86_164_000);
    const noise = Math.sin(seconds ** 2 + midnight / 1e6) * 0.0005;
    const spike = seconds === 43_200 ? 0.05 : 0;
    const metres = [eastMetres + 0.004 * wave + noise, 20 - 0.003 * wave + noise, 3 + 0.008 * wave + noise + spike];
    lines.push([new Date(time).toISOString().slice(0, -1), ...metres.map((value) => value.toFixed(5))].join());
  }
  return `${lines.join('\n')}\n`;
}
