import { nameSchema, type NewRunRequest, type Run, type RunFile, type Site } from '@stillpoint/contract';
import type { RunOptionsInput, Summary } from '@stillpoint/pipeline';
import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { listCampaignFiles } from './campaign-files';
import { ApiClient, type Connection, connectionOf, ServiceError } from './client/api-client';
import { followRun } from './client/follow-run';
import { daysOf, pathOf, untilRead, uploadCampaign } from './client/upload-campaign';
import { printSummary } from './comparison-table';
import { ProgressBars } from './progress';
import { writeResultFolder } from './result-folder';
import { readRunOptions } from './run-options';
import { printable } from './text-table';
import { UsageError } from './usage';

export interface Submission {
  paths: string[];
  site: string;
  /** Laid over the site's options. */
  options: RunOptionsInput;
  /** Whether to follow the run to its end and print its comparison, rather than only its id. */
  wait?: boolean;
  /** The result folder. It implies `wait`. */
  out?: string;
}

export interface SubmitFlags extends Omit<Submission, 'paths' | 'options'> {
  url?: string;
}

async function findOrCreateSite(api: ApiClient, name: string): Promise<Site> {
  const unless = (status: number) => (error: unknown) => {
    if (error instanceof ServiceError && error.status === status) return undefined;
    throw error;
  };
  const find = () => api.json<Site>(`/v1/sites/${encodeURIComponent(name)}`);
  const create = () => api.json<Site>('/v1/sites', { json: { name } });
  return (await find().catch(unless(404))) ?? (await create().catch(unless(409))) ?? find();
}

async function deliver(api: ApiClient, { id, state, error }: Run, out: string | undefined): Promise<void> {
  if (state !== 'succeeded') throw new Error(printable(error ?? `The run was ${state}.`));
  if (out !== undefined) {
    const { items } = await api.json<{ items: RunFile[] }>(`/v1/runs/${id}/files`);
    await writeResultFolder(out, items, ({ url }) => api.bytes(url));
  }
  printSummary(await api.json<Summary>(`/v1/runs/${id}/summary`));
}

/** Uploads files to a site, which is made if need be, and runs their days. */
export async function submitCampaign(connection: Connection, submission: Submission): Promise<void> {
  const { paths, options, out } = submission;
  const files = await listCampaignFiles(paths, [out]);
  if (out !== undefined) await mkdir(out, { recursive: true });
  const api = new ApiClient(connection);
  const site = await findOrCreateSite(api, submission.site);
  const bars = new ProgressBars();
  try {
    const name = (basename(resolve(paths[0])) || 'upload') + (paths.length > 1 ? ` and ${paths.length - 1} more` : '');
    const { units, dateOrder, timeSystem } = options;
    const campaign = await uploadCampaign(
      api,
      site,
      { name, files, readOptions: { units, dateOrder, timeSystem } },
      bars,
    );
    const json: NewRunRequest = { options, ...(await daysOf(api, site, campaign, bars)) };
    const { id } = await api.json<Run>(`${pathOf(site)}/runs`, { json, headers: { 'idempotency-key': randomUUID() } });
    bars.stop();
    if (!submission.wait && out === undefined) return console.log(id);

    console.error(`Started run ${id}.`);
    if (json.from === undefined) await untilRead(api, site, campaign, bars);
    const run = await followRun(api, id, bars);
    bars.stop();
    await deliver(api, run, out);
  } finally {
    bars.stop();
  }
}

export async function submit(paths: string[], flags: SubmitFlags): Promise<void> {
  const { given: options } = readRunOptions(flags);
  const fault = nameSchema.safeParse(flags.site).error?.issues[0].message;
  if (fault) throw new UsageError(`--site: ${fault}`);
  await submitCampaign(connectionOf(flags), { ...flags, paths, options });
}
