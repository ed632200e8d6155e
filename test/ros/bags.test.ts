import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { rosTest as test } from './support/suite.js';

const FIELD = flowers(9).map((point) => point.map((value) => Number(value.toFixed(4))));
const HEIGHT = 0.5;

const RECORDINGS = {
  sqlite3: ['-s', 'sqlite3'],
  'sqlite3, split and compressed': [
    '-s',
    'sqlite3',
    '-d',
    '1',
    '--compression-mode',
    'file',
    '--compression-format',
    'zstd',
  ],
  mcap: ['-s', 'mcap'],
};

for (const [name, options] of Object.entries(RECORDINGS))
  test(`a bag from ros2 bag record gives the plan of its points in CSV: ${name}`, async ({ rig, skip }) => {
    const storages = (await rig.ros2('bag', 'list', 'storage')).replace(/usage:[^]*/, '');
    if (!storages.includes(options[1])) return skip(`no ros2 bag with ${options[1]}`);
    const recorder = rig.start(['ros2', 'bag', 'record', '-o', 'bag', ...options, '/flowers', '/tf_static']);
    const client = rig.client();
    const transform = { translation: { z: HEIGHT }, rotation: { w: 1 } };
    const transforms = [{ header: { frame_id: 'base_link' }, child_frame_id: 'camera', transform }];
    await client.publish('tf2_msgs/TFMessage', '/tf_static', { transforms }, { qos: { latched: true }, stamp: false });
    const seen = FIELD.map(([x, y, z]) => [x, y, z - HEIGHT]);
    await client.publish(CLOUD, '/flowers', cloudOf(seen, { frame: 'camera' }), { hertz: 5 });
    // Long enough for a split.
    await sleep(1500);
    recorder.signal('SIGINT');
    await recorder.exited;

    writeFileSync(join(rig.folder, 'field.csv'), FIELD.join('\n'));
    const planOf = async (field: string) => {
      const program = rig.start([join(rig.prefix, 'lib/safflower_picker/safflower'), 'plan', field, '--out', 'out']);
      expect(await program.exited, program.output).toBe(0);
      return readFileSync(join(rig.folder, 'out/plan.json'), 'utf8');
    };
    expect(await planOf('bag')).toBe(await planOf('field.csv'));
  });
