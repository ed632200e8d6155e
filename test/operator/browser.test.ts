import { describe, expect, it, onTestFinished } from 'vitest';
import { resolveParameters } from '../../dist/index.js';
import { Documents } from '../../dist/operator/documents.js';
import { servePage } from '../../dist/operator/server.js';
import { MAIN } from '../control/command.js';
import { scratchFolder } from '../formats/scratch.js';
import { BROWSER, coloursInView } from '../report/browser.js';
import { SMALL_PLAN } from '../report/plans.js';
import { Program } from '../ros/support/program.js';
import { expectReplay, PATIENCE, Visitor } from './visit.js';

if (!BROWSER) console.warn("Skipped the operator's browser tests: neither chromium nor google-chrome is on PATH.");

const { folder } = scratchFolder();
const SAFFLOWER = [process.execPath, MAIN];

async function simulate(...args: string[]) {
  const command = [...SAFFLOWER, 'simulate', '--serve', '0', '-p', 'effort:=0.1', ...args];
  const program = new Program(command, process.env as Record<string, string>, folder());
  onTestFinished(() => program.kill());
  const [address] = await program.says(/http:\/\/127\.0\.0\.1:\d+\/#token=\w{32}(?=\n)/);
  return { program, address };
}

describe.skipIf(!BROWSER)("the operator's page in a browser", { timeout: 400_000 }, () => {
  it.each(['phone', 'laptop'] as const)('starts a row, stops it, recovers and goes on, on a %s', async (size) => {
    const { program, address } = await simulate('--length', '200', '-p', 'sim.speedup:=4', '-p', 'max_plan_age:=9999');
    const visitor = await Visitor.at(address, size);
    const { page } = visitor;
    await visitor.reads('#headline', 'Ready Press Start to pick.');
    await visitor.reads('#commands button', /^Start \| Recover \| Home$/);
    await visitor.reads('#controls', 'no emergency stop');
    await visitor.press('Start');
    await visitor.looks('question');
    expect(await visitor.text('#word')).not.toMatch(/Looking|Picking/);

    await visitor.confirm('Start');
    await visitor.seesFlowers(6);
    await visitor.reads('#word', 'Picking');
    await visitor.reads('#commands button', /^Pause$/);
    await expect.poll(() => page.locator('#map .picked').count(), PATIENCE).toBeGreaterThan(2);
    await visitor.looks('picking');
    await visitor.press('Pause');
    await visitor.reads('#headline', /Paused .*press Resume/);
    await visitor.reads('#checklist', /Detector .*Depth camera .*Controller left .*right .*drift .*Odometry .*Tools/);

    const crosses = page.locator('#map .crosses');
    const { x, y } = await crosses.evaluate((path: SVGPathElement) => {
      const { x, y } = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM()!);
      return { x, y };
    });
    await (size === 'phone' ? page.touchscreen.tap(x, y) : page.mouse.click(x, y));
    await visitor.reads('#flower', /^Point \d+ is skipped as \w+: \w/);
    await visitor.looks('reason');
    await page.getByLabel('3-D', { exact: true }).check();
    await expect.poll(async () => (await coloursInView(page)).blue.count, PATIENCE).toBeGreaterThan(200);
    await visitor.looks('3-d');
    await page.getByLabel('3-D', { exact: true }).uncheck();
    await visitor.confirm('Resume');
    await visitor.reads('#word', 'Picking');

    await visitor.press('Stop');
    await visitor.reads('#headline', "Stopped Stopped from the operator's page. Recover to bring the arms home.");
    await visitor.reads('#commands button', /^Recover \| Home$/);
    await visitor.looks('stopped');
    const saved = await expectReplay(SAFFLOWER, await visitor.saveStation(folder()));
    expect(saved.plan.field.obstacles).not.toEqual([]);
    await page.locator('#checklist').scrollIntoViewIfNeeded();
    await visitor.looks('checklist');
    const flowers = Number(await visitor.text('#today .flowers'));
    await visitor.press("The day's report");
    const report = page.frameLocator('#report');
    expect(await report.locator('.value').first().innerText()).toBe(String(flowers));
    expect(await report.locator('#yield svg').isVisible()).toBe(true);
    await visitor.looks('report');
    await visitor.press("The day's report");

    await visitor.confirm('Recover');
    await visitor.reads('#word', 'Ready');
    // What the recovery left is a plan too.
    const rest = await expectReplay(SAFFLOWER, await visitor.saveStation(folder()));
    expect(rest.plan.skipped.map(({ reason }) => reason)).toContain('already_picked');
    await visitor.confirm('Start');
    await visitor.seesFlowers(flowers + 2);

    program.signal('SIGINT');
    expect(await program.exited).toBe(0);
    await visitor.reads('#word', 'Offline');
  });

  it('shows nothing as live within two seconds of a silent link, and comes back by itself', async () => {
    const { program, address } = await simulate();
    const visitor = await Visitor.at(address);
    const { page } = visitor;
    // The page's own clock, so that a busy computer does not count.
    await page.clock.install();
    await page.reload();
    await visitor.reads('#word', 'Ready');
    await page.locator('#map').waitFor();
    await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 600_000);
    await expect.poll(() => page.clock.runFor(100).then(() => visitor.text('#word')), PATIENCE).toBe('Ready');

    program.signal('SIGSTOP');
    await page.clock.runFor(2000);
    expect(await visitor.text('#headline')).toMatch(/^Offline The robot does not answer/);
    expect([await visitor.text('#commands'), await visitor.text('#checklist ul')]).toEqual(['', 'Nothing is known.']);
    expect(await page.locator('#view').evaluate((view) => getComputedStyle(view).filter)).toBe('grayscale(1)');
    await page.clock.resume();
    await visitor.press('Stop');
    await visitor.reads('#reply', 'Stop was not confirmed: the robot did not answer. Use the emergency stop.');
    await visitor.looks('offline');
    program.signal('SIGCONT');
    await visitor.reads('#word', 'Ready');

    await page.goto(address.replace(/\w+$/, 'wrong'));
    await visitor.reads('#headline', /^Locked The token/);
  });

  it('keeps names and messages as text', async () => {
    const text = '<img src=x onerror=alert(1)><b id="made">';
    const plan = { ...SMALL_PLAN, skipped: [{ index: 3, reason: text }] };
    const tally = { arms: [{ name: text, harvested: 1, failed: 0 }], isOver: false };
    const arms = [0, 1].map(() => ({ position: [0, 0, 1] as const, done: 0 }));
    const live = { planId: text, arms, station: tally, checklist: [{ name: text, health: 'fault', text: `${text}!` }] };
    const robot = {
      plan: { id: text, parameters: resolveParameters(), plan },
      status: () => ({ headline: { word: 'Fault', sentence: text, tone: 'halted' }, offered: ['stop'], live }),
      command: () => Promise.reject(new Error(text)),
    };
    const documents = new Documents(console.warn);
    const served = await servePage(robot, documents, { port: 0 });
    onTestFinished(() => served.close().then(() => documents.close()));
    const visitor = await Visitor.at(served.addresses[0]);
    await visitor.page.locator('#map .crosses').click();
    await visitor.press('Stop');
    for (const place of ['#reply', '#sentence', '#warning', '#checklist', '#flower']) await visitor.reads(place, text);
    expect(await visitor.page.locator('img, #made').count()).toBe(0);
  });
});
