import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { chromium, type BrowserContextOptions, type Page, type Request } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { BROWSER, FLAGS } from '../report/chromium.js';

export const SIZES = {
  phone: { viewport: { width: 390, height: 760 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true },
  laptop: { viewport: { width: 1366, height: 768 } },
} satisfies Record<string, BrowserContextOptions>;

/** Only a failing test waits for so long. */
export const PATIENCE = { timeout: 150_000, interval: 50 };

/** A person at the page, in a browser of this test's own. A script error or a request to elsewhere fails the test. */
export class Visitor {
  private constructor(
    readonly page: Page,
    private readonly size: string,
  ) {}

  static async at(address: string, size: keyof typeof SIZES = 'phone'): Promise<Visitor> {
    const browser = await chromium.launch({ executablePath: BROWSER, args: FLAGS });
    const page = await browser.newPage(SIZES[size]);
    page.setDefaultTimeout(PATIENCE.timeout);
    const troubles: string[] = [];
    page.on('request', (sent) => sent.url().includes(new URL(address).origin) || troubles.push(sent.url()));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('dialog', (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
    page.on('console', (said) => /Content Security|^THREE.*NaN/.test(said.text()) && troubles.push(said.text()));
    onTestFinished(async () => {
      await browser.close();
      expect(troubles).toEqual([]);
    });
    await page.goto(address);
    return new Visitor(page, size);
  }

  async text(selector: string): Promise<string> {
    return (await this.page.locator(selector).allInnerTexts()).join(' | ').replace(/\s+/g, ' ');
  }

  async reads(selector: string, pattern: string | RegExp): Promise<void> {
    await expect.poll(() => this.text(selector), PATIENCE).toMatch(pattern);
  }

  async seesFlowers(least: number): Promise<void> {
    const flowers = async () => Number(await this.text('#today .flowers'));
    await expect.poll(flowers, PATIENCE).toBeGreaterThanOrEqual(least);
  }

  press(name: string, timeout?: number): Promise<void> {
    return this.page.getByRole('button', { name, exact: true }).click({ timeout });
  }

  /** A busy computer can lose the link for a moment, which withdraws the question or makes the answer late. */
  async confirm(name: string): Promise<void> {
    const [yes, route] = [`Yes, ${name.toLowerCase()}`, `/api/${name.toLowerCase()}?`];
    const sent: Request[] = [];
    this.page.on('request', (request) => request.url().includes(route) && sent.push(request));
    const tryOnce = async () => {
      if (sent.length === 0) {
        if (!(await this.text('#commands')).includes(yes)) await this.press(name, 2000).catch(() => {});
        await this.press(yes, 5000).catch(() => {});
      }
      return (await sent.pop()?.response())?.ok();
    };
    await expect.poll(tryOnce, { ...PATIENCE, interval: 500 }).toBe(true);
  }

  async saveStation(folder: string): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.press('Save this station')]);
    const path = join(folder, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** Checks the layout. With SAFFLOWER_SCREENSHOTS set to a folder, it also leaves a picture there. */
  async looks(name: string): Promise<void> {
    const { width, height } = this.page.viewportSize()!;
    const stop = (await this.page.locator('#stop').boundingBox())!;
    expect(Math.min(stop.x, stop.y, width - stop.x - stop.width, height - stop.y - stop.height)).toBeGreaterThan(0);
    expect(stop.height).toBeGreaterThan(60);
    expect(await this.page.locator('main').evaluate((main) => main.scrollWidth - main.clientWidth)).toBe(0);
    const folder = process.env.SAFFLOWER_SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await this.page.screenshot({ path: join(folder, `${this.size}-${name}.png`) });
  }
}

/** Has the command plan a saved station again, and gives what was saved. */
export async function expectReplay(safflower: readonly string[], path: string, env = process.env) {
  const [program, ...args] = [...safflower, 'plan', path, '--out', `${path}.out`];
  const { stdout, stderr } = await promisify(execFile)(program, args, { env });
  expect(stdout, stderr).toContain('This plan is the same as the saved one');
  const [saved, again] = [path, `${path}.out/plan.json`].map((file) => JSON.parse(readFileSync(file, 'utf8')));
  expect([again.arms, again.skipped]).toEqual([saved.plan.arms, saved.plan.skipped]);
  expect(again.arms.some(({ steps }) => steps.some(({ pick }) => pick !== null))).toBe(true);
  return saved;
}
