import { z } from 'zod';
import { dateSchema, instantSchema, pageQuerySchema } from './common';

export const alertSchema = z
  .object({
    id: z.string(),
    site: z.string(),
    kind: z.enum(['displacement', 'missingData', 'lowFixedShare']),
    date: dateSchema.describe('The day at fault; for missing data, the last day that has any'),
    message: z.string(),
    value: z.number().describe('Metres, hours or a share, by kind'),
    threshold: z.number(),
    createdAt: instantSchema,
    resolvedAt: instantSchema.nullable().describe("Set once the site's newest data no longer shows the condition"),
  })
  .meta({ id: 'Alert' });
export type Alert = z.output<typeof alertSchema>;

export const alertQuerySchema = pageQuerySchema.extend({ state: z.enum(['open', 'resolved']).optional() });
export type AlertQuery = z.output<typeof alertQuerySchema>;

export const newWebhookSchema = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).max(2000),
  events: z
    .array(z.enum(['run.finished', 'alert.raised']))
    .default([])
    .describe('Empty for all'),
});
export type NewWebhook = z.output<typeof newWebhookSchema>;

export const webhookSchema = z
  .object({ id: z.string(), url: z.string(), events: z.array(z.string()), createdAt: instantSchema })
  .meta({ id: 'Webhook' });
export type Webhook = z.output<typeof webhookSchema>;

export const issuedWebhookSchema = webhookSchema.extend({
  secret: z.string().describe('The Standard Webhooks signing secret, shown only this once'),
});
export type IssuedWebhook = z.output<typeof issuedWebhookSchema>;

export const deliverySchema = z.object({
  id: z.string(),
  event: z.string(),
  subjectId: z.string().describe('The run or alert that the event is about'),
  state: z.enum(['pending', 'delivered', 'failed']),
  attempts: z.int(),
  reason: z.string().nullable().describe('Why the last attempt failed'),
  createdAt: instantSchema,
  finishedAt: instantSchema.nullable(),
});
export type Delivery = z.output<typeof deliverySchema>;
