import { expect, it } from 'vitest';
import { ROW_FAULT_NAMES, runRowTrial } from './row-campaign.js';

// bench/row-faults.ts runs the whole campaign.
it.each(ROW_FAULT_NAMES.map((name, index) => [name, index] as const).slice(-6))(
  'a row with retries survives: %s, and four more faults',
  async (name, index) => {
    const { failures, faults, retries } = await runRowTrial(3 * index + (index % 3));
    expect([failures, faults[0], retries > 0]).toEqual([[], name, true]);
  },
);

it('has an audit that sees a retry missing from the log', async () => {
  const { failures } = await runRowTrial(0, ({ records }) => {
    records.push = (record) => (record.attempt === 2 ? 0 : Array.prototype.push.call(records, record));
  });
  expect(failures.join()).toMatch(/had 2 tries, and is logged as/);
});
