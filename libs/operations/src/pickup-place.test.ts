import { Settings } from '@stillpoint/settings';
import { mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../../test/support/cli';
import { pickupStore } from './pickup-place';

const root = realpathSync(temporaryFolder());
for (const folder of ['in/agency/dam', 'in/agency-two', 'in/other']) mkdirSync(join(root, folder), { recursive: true });
symlinkSync(join(root, 'in/other'), join(root, 'in/agency/link'));

const settings = new Settings({
  DATABASE_URL: 'postgresql://unused',
  STILLPOINT_PICKUP_ROOTS: `${root}/in/{organisation}, s3://incoming/{organisation}`,
  S3_ENDPOINT: 'http://127.0.0.1:9',
  S3_ACCESS_KEY: 'a',
  S3_SECRET_KEY: 'b',
});

test('a place under an allowed root becomes a store', async () => {
  expect(await pickupStore(settings, 'agency', `${root}/in/agency/dam`)).toEqual({
    kind: 'folder',
    root: `${root}/in/agency/dam/`,
  });
  expect(await pickupStore(settings, 'agency', 's3://incoming/agency/dam')).toMatchObject({
    kind: 's3',
    bucket: 'incoming',
    prefix: 'agency/dam/',
  });
});

test.each([
  ["another organisation's folder", `${root}/in/other`],
  ['a folder that only starts with the same letters', `${root}/in/agency-two`],
  ['a link that leads out', `${root}/in/agency/link`],
  ['a path that climbs', `${root}/in/agency/../other`],
  ['a relative path', 'in/agency'],
  ["the service's own bucket", 's3://stillpoint/organisations'],
])('%s is refused', (_, place) =>
  expect(pickupStore(settings, 'agency', place)).rejects.toThrow(/STILLPOINT_PICKUP_ROOTS|absolute/),
);
