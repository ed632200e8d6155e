import { expect, it, vi } from 'vitest';
import { workplace } from './workplace.js';

const line = (format: number, second: number, event: string, more = {}) =>
  `${JSON.stringify({ format, time: new Date(1e12 + 1000 * second).toISOString(), event, plan: 'p', cycle: 'a', simulated: false, ...more })}\n`;

/** Twenty seconds, in which one arm tries one flower for four. */
function cycle(name: string, second: number, y: number, end: string) {
  const at = (elapsed: number, event: string, more = {}) =>
    line(2, second + elapsed, event, {
      cycle: name,
      elapsed,
      base: { translation: [0, y, 0], rotation: [0, 0, 0, 1] },
      ...more,
    });
  const pick = { arm: 'left', index: 0, position: [0.5, 0.25, 0.7] };
  return at(0, 'cycle_started') + at(6, 'started', pick) + at(10, end, pick) + at(20, 'cycle_ended');
}

function reportOf(log: string, name = 'harvest.jsonl', ...options: string[]) {
  const { safflower, text } = workplace({ [name]: log });
  const { stdout, stderr } = safflower('report', name, ...options);
  const page = text(name.replace('.jsonl', '.html'));
  return { stdout, stderr, page, words: page.replace(/<style>[^]*<\/style>|<[^>]*>/g, ' ').replace(/\s+/g, ' ') };
}

it('reports flowers an hour, where the time went, and where each pick lies along the row', () => {
  const log =
    cycle('a', 0, 0, 'failed') +
    cycle('b', 22, 0, 'picked') +
    cycle('c', 50, 2, 'picked') +
    cycle('d', 9000, 3, 'unconfirmed');
  const { stdout, page, words } = reportOf(log, '<b>day.jsonl');
  expect(stdout).toContain('3 flowers in 4 cycles, 120 an hour');
  expect(words).toMatch(
    /Tools picking 16.0 s 18% Arms moving or waiting 64.0 s 71% Looking again and planning 2.0 s 2% Driving on, looking and planning 8.0 s 9%/,
  );
  expect(page).toMatch(/class="picked"[^>]*d="M0 104h0M685.7 104h0"/);
  expect(page).not.toMatch(/<b>day|<script|https?:/);
});

it('opens a log of format 1 whole, also where format 2 follows it or a line is torn', () => {
  const old = [0, 1, 2]
    .map((index) =>
      line(1, 9 * index, index === 1 ? 'interrupted' : 'picked', { arm: 'left', index, position: [0, index, 1] }),
    )
    .join('');
  expect(reportOf(old).words).toMatch(
    /Flowers 2 0 picked, 2 unconfirmed An hour 400 .* Attempts 3 0 failed, 1 interrupted/,
  );
  const { stdout, stderr } = reportOf(old + cycle('b', 30, 0, 'picked').slice(0, -2));
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('3 flowers in 2 cycles'),
    expect.stringContaining('line 7 is torn'),
  ]);
  expect(reportOf('').words).toContain('The log holds no pick');
});

it('gives no rate for simulated arms whose log does not say how fast they ran', () => {
  const demo = [0, 1, 2].map((index) => line(1, index / 10, 'picked', { arm: 'left', index, simulated: true }));
  expect(reportOf(demo.join('')).stdout).toMatch(/^3 flowers in 1 cycle\. /);
});

it('takes a day or a range in local time, and gives a cycle to the day on which it began', () => {
  // 1e12 ms is 09:46:40 on 9 September 2001 in China.
  vi.stubEnv('TZ', 'Asia/Shanghai');
  const midnight = 51_200;
  const log = [0, midnight - 8, midnight + 60, midnight + 86_460]
    .map((at) => cycle(`c${at}`, at, 0, 'picked'))
    .join('');
  const flowers = (...options: string[]) => parseInt(reportOf(log, undefined, ...options).stdout);
  expect(flowers('--day', '2001-09-09')).toBe(2);
  expect(flowers('--from', '2001-09-09T12:00', '--to', '2001-09-10')).toBe(2);
  expect(reportOf(log, undefined, '--day', 'today').stderr).toMatch(/no cycle began between/);
  const { safflower } = workplace({ 'a.jsonl': log });
  for (const options of [
    ['--day', '2001-02-30'],
    ['--to', '9/10/2001'],
    ['--from', '2001-09-10', '--to', '2001-09-09'],
  ])
    expect(safflower('report', 'a.jsonl', ...options)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(options[0]),
    });
  vi.unstubAllEnvs();
});
