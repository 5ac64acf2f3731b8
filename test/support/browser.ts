import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { describeWith, findProgram } from './requirements';

const executablePath = findProgram('chromium') ?? findProgram('chromium-browser');

export const describeWithChromium = describeWith('Chromium', executablePath !== undefined);
export const launchChromium = () => chromium.launch({ executablePath });

/** A page in a context of its own. `faults` gathers its errors, and any request that is not for `origin`. */
export async function openPage(browser, origin, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1100 }, ...options });
  const faults = [];
  page.setDefaultTimeout(90_000);
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'request',
    (request) =>
      request
        .url()
        .replace(/^blob:/, '')
        .startsWith(origin) || faults.push(request.url()),
  );
  return { page, faults };
}

/** Presses a button, and gives the file that it downloads. */
export async function downloadBy(page, button) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button, exact: true }).click(),
  ]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}
