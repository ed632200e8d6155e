import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { perceive, planField, resolveParameters } from '../../src/index.js';
import { reportHtml } from '../../src/report/index.js';
import { BROWSER, coloursInView, useBrowser } from './browser.js';
import { bigPlan, EIGHT_NAMES, EMPTY_PLAN, robotWith, SMALL_PLAN, TWO_ARMS } from './plans.js';

if (!BROWSER) console.warn("Skipped the report's browser tests: neither chromium nor google-chrome is on PATH.");

const small = () => reportHtml(SMALL_PLAN, TWO_ARMS, 'row 7.csv');
const texts = async (page: Page, selector: string) =>
  (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
const seek = (page: Page, time: number) => page.locator('#time').fill(String(time));
const overflow = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

describe.skipIf(!BROWSER)('the report in a browser', () => {
  const open = useBrowser();

  it('gives the summary, the waits and the skipped flowers, even without scripts', async () => {
    const page = await open(small(), { javaScriptEnabled: false });
    expect(await texts(page, '.figures > div')).toEqual([
      'Cycle 29.4 s lower bound 20.4 s',
      'Picks 3 of 7 4 skipped, 1 crowded',
      'Each flower 9.80 s 367 an hour',
      'Waiting 13.6 s 23.1% of arm time',
    ]);
    expect(await texts(page, '#arms tbody tr')).toEqual([
      'left 2 2.00 m 21.4 s 6.0 s 0.0 s 27.4 s',
      'right 1 1.20 m 12.8 s 3.0 s 13.6 s 29.4 s',
    ]);
    expect(await texts(page, '#waits tbody tr')).toEqual(['right left 0.0 s 13.60 s']);
    expect((await texts(page, '#skipped summary'))[0]).toBe('unreachable: out of reach of every arm 2');
    expect(await texts(page, '#skipped tbody tr')).toEqual([
      '3 0.600 0.300 0.200',
      '6 1.00e+200 0.000 0.000',
      '4 – – –',
      '5 0.400 0.600 0.801',
    ]);
    const [track, wait] = await Promise.all(
      ['.track', '.track .wait'].map((each) => page.locator(each).last().boundingBox()),
    );
    expect(wait!.width / track!.width).toBeCloseTo(13.6 / 29.4, 1);
    expect(await page.locator('#map').isVisible()).toBe(true);
  });

  it('shows what the cameras saw, and why a flower was left', async () => {
    const parameters = resolveParameters({ 'fusion.frames': 10 });
    const frames = Array.from({ length: 10 }, (_, k) => ({
      points: [[0.3, 0.3, 0.7 + (k % 2) / 250], ...(k % 5 ? [] : [[0.8, 0.5, 0.6]]), ...(k === 3 ? [[1, 1, 0.5]] : [])],
    }));
    const { field, evidence } = perceive({ frames }, parameters);
    const page = await open(reportHtml(planField(field, parameters), parameters, 'stop', evidence), {
      javaScriptEnabled: false,
    });
    expect(await texts(page, '#perception tbody tr')).toEqual([
      '1 0.800 0.500 0.600 0.0 mm 20% unsure: seen less often than fusion.min_share',
      '0 0.300 0.300 0.702 2.1 mm 100% picked',
    ]);
    expect(await texts(page, '#perception label')).toEqual([
      '● detections that make up a head: 12',
      '● detections dropped as false, doubled or background: 1',
    ]);
    const dropped = page.locator('#perception .dropped').first();
    expect(await dropped.getAttribute('d')).toBe('M1000 -1000h0');
    await page.locator('[data-dots=dropped]').uncheck();
    expect(await dropped.isVisible()).toBe(false);
    expect(small()).not.toContain('id="perception"');
  });

  it('draws the arms in 3-D where the slider says they are', async () => {
    const page = await open(small());
    const start = await coloursInView(page);
    expect(Math.min(start.blue.count, start.orange.count)).toBeGreaterThan(300);
    expect(start.red.count).toBeGreaterThan(5);
    await seek(page, 20.5);
    expect(await texts(page, '.doing, .done')).toEqual(['picking point 0', '1/2', 'picking point 1', '0/1']);
    const later = await coloursInView(page);
    expect(later.blue.x).toBeGreaterThan(start.blue.x + 0.03);
    expect(later.orange.x).toBeLessThan(start.orange.x - 0.03);
    await page.getByLabel('Robot').uncheck();
    expect((await coloursInView(page)).blue.count).toBeLessThan(later.blue.count * 0.7);
  });

  it('works by keyboard', async () => {
    const page = await open(small());
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.getByLabel('Obstacles').focus();
    await press('Tab', ...Array(28).fill('ArrowRight'));
    const fromBehind = await coloursInView(page);
    expect(fromBehind.blue.x).toBeGreaterThan(fromBehind.orange.x);

    await press('Tab', 'Tab', 'ArrowRight', 'ArrowRight', 'Shift+ArrowLeft');
    expect(await texts(page, '#clock, .doing')).toEqual(['1.9 s', 'moving', 'waiting for left']);
    await page.locator('#speed').selectOption('100');
    await page.locator('#play').press('Enter');
    await page.locator('#clock', { hasText: '29.4 s' }).waitFor();
    expect(await texts(page, '#play, .doing, .done')).toEqual(['Play', 'home', '2/2', 'home', '1/1']);

    await page.locator('#picks summary').first().press('Enter');
    await page.locator('#picks button').first().press('Enter');
    expect(await texts(page, '#clock')).toEqual(['9.4 s']);
  });

  it('keeps names and file names as text', async () => {
    const name = `</title></script><!--<img src=x onerror="alert(1)">' $& &amp; ü.csv`;
    const robot = {
      ...TWO_ARMS,
      frame_id: name,
      arms: [name, 'right'],
      arm: { ...TWO_ARMS.arm, [name]: TWO_ARMS.arm.left },
    };
    const renamed = JSON.parse(JSON.stringify(SMALL_PLAN), (_, value) =>
      value === 'left' || value === 'unreachable' ? name : value,
    );
    const page = await open(reportHtml({ ...renamed, solver: name }, robot, name));
    expect(await page.title()).toBe(`${name} – picking plan`);
    for (const selector of ['h1', '#timeline .arm', '#arms .arm', '.reason'])
      expect((await texts(page, selector))[0]).toBe(name);
    expect(await page.locator('#skipped .table').first().getAttribute('aria-label')).toBe(`Skipped as ${name}`);
    await seek(page, 1);
    expect(await texts(page, '#clock, .doing')).toEqual(['1.0 s', 'moving', `waiting for ${name}`]);
    expect([await page.locator('img, [onerror]').count(), await page.locator('script').count()]).toEqual([0, 2]);
  });

  it('shows the robot and says so for an empty plan', async () => {
    const page = await open(reportHtml(EMPTY_PLAN, TWO_ARMS, 'empty.csv'));
    expect(await texts(page, '.notice')).toEqual(['The field has no points, so the plan is empty.']);
    expect(await page.locator('#play').isDisabled()).toBe(true);
    expect((await coloursInView(page)).blue.count).toBeGreaterThan(300);
    expect(await page.locator('body').innerText()).not.toMatch(/NaN|Infinity|undefined/);
  });

  it('fits 8 arms, 730 flowers and a long file name on a narrow screen', async () => {
    const robot = robotWith(EIGHT_NAMES);
    const source = reportHtml(bigPlan(robot, 730), robot, `${'field'.repeat(40)}.csv`);
    const page = await open(source, { viewport: { width: 320, height: 640 } });
    expect(await overflow(page)).toBe(0);
    await page.locator('#time').press('End');
    expect(await texts(page, '.done')).toEqual(['92/92', '92/92', ...Array(6).fill('91/91')]);
    expect((await coloursInView(page)).blue.count).toBeGreaterThan(20);
  });
});

describe.skipIf(!BROWSER)('the report in a browser without WebGL', () => {
  const open = useBrowser(['--disable-3d-apis']);

  it('says so, and plays on the map', async () => {
    const page = await open(small());
    expect(await page.locator('#view-note').innerText()).toContain('no WebGL');
    expect(await page.locator('#map').isVisible()).toBe(true);
    expect(await page.locator('#view-controls').isVisible()).toBe(false);
    await seek(page, 22);
    expect(await page.locator('#map .picked').count()).toBe(2);
    expect(await page.locator('#map .tool').last().getAttribute('transform')).toBe('translate(0.9 0)');
  });
});
