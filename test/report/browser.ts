import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { BROWSER, FLAGS } from './chromium.js';

export { BROWSER };

/** Gives a function that opens a page from a file. A request, a dialog or an error in it fails the test. */
export function useBrowser(flags: string[] = []) {
  let browser: Browser;
  let folder: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'safflower-report-'));
    browser = await chromium.launch({ executablePath: BROWSER, args: [...FLAGS, ...flags] });
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });
  return async (source: string, options: BrowserContextOptions = {}): Promise<Page> => {
    const file = join(folder, 'report.html');
    writeFileSync(file, source);
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1000, height: 700 }, ...options });
    page.setDefaultTimeout(60_000);
    const troubles: string[] = [];
    page.on('request', (request) => request.url() !== url && troubles.push(`requested ${request.url()}`));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('dialog', (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
    // A request that the page's policy blocks shows as an error here.
    page.on('console', (message) => {
      if (message.type() === 'error' || /^THREE.*(NaN|deprecated)|INVALID_/.test(message.text()))
        troubles.push(message.text());
    });
    onTestFinished(async () => {
      await page.close();
      expect(troubles).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** How many pixels of the 3-D view are a strong blue, orange or red, and their mean x as a share of its width. */
export async function coloursInView(page: Page) {
  const picture = (await page.locator('#space').screenshot()).toString('base64');
  return page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
    pen.drawImage(image, 0, 0);
    const { data } = pen.getImageData(0, 0, image.width, image.height);
    const found = { blue: { count: 0, x: 0 }, orange: { count: 0, x: 0 }, red: { count: 0, x: 0 } };
    for (let i = 0; i < data.length; i += 4) {
      const [r, g, b] = data.subarray(i, i + 3);
      const colour = b - r > 80 ? found.blue : r - b < 80 ? undefined : g > b + 20 ? found.orange : found.red;
      if (colour) colour.x += (((i / 4) % image.width) / image.width - colour.x) / ++colour.count;
    }
    return found;
  }, picture);
}
