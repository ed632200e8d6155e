import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Rig } from './support/rig.js';
import { installed } from './support/suite.js';
import {
  colcon,
  colconBuild,
  installedEnvironment,
  rosEnvironment,
  SOURCE,
  type Environment,
} from './support/workspace.js';

const listing = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => [
    name,
    statSync(join(folder, name)).mtimeMs,
  ]);

describe.skipIf(!installed)('colcon', { timeout: 900_000 }, () => {
  let [workspace, source] = ['', ''];
  let ros: Environment;
  let pristine: unknown;
  const copySource = () => {
    const isSource = (path: string) =>
      !/^(node_modules|dist|out|build|install|log|\.git)$/.test(relative(SOURCE, path));
    cpSync(SOURCE, source, { recursive: true, filter: isSource, preserveTimestamps: true });
    pristine = listing(source);
  };
  // The modes share one build folder, to save time, and each installs to its own place.
  const build = async (base: string, ...flags: string[]) => {
    const output = await colconBuild(ros, source, workspace, '--install-base', base, ...flags);
    expect(listing(source)).toEqual(pristine);
    return output;
  };

  const forgetMode = () => {
    for (const name of ['CMakeCache.txt', 'ament_cmake_python'])
      rmSync(join(workspace, 'build/safflower_picker', name), { recursive: true, force: true });
  };

  async function expectDemoToRun(base: string, prefix: string) {
    const rig = new Rig(installedEnvironment(ros, join(workspace, prefix)));
    try {
      // As a user does it: through the workspace's own setup file.
      const script =
        'source "$0" && export ROS_LOCALHOST_ONLY=1 && exec ros2 launch safflower_picker demo.launch.py stops:=1 speedup:=40';
      const paths = Object.fromEntries(
        ['AMENT_PREFIX_PATH', 'LD_LIBRARY_PATH', 'PYTHONPATH'].map((name) => [name, ros[name]]),
      );
      await rig
        .start(['bash', '-c', script, join(workspace, base, 'setup.bash')], paths)
        .says(/row finished: picked [1-9]\d/);
      expect(await rig.ros2('run', 'safflower_picker', 'safflower', '--help')).toMatch(/plan/);
    } finally {
      await rig.close();
    }
  }

  beforeAll(() => {
    ros = rosEnvironment() as Environment;
    workspace = mkdtempSync(join(tmpdir(), 'safflower-workspace-'));
    source = join(workspace, 'src/safflower_picker');
    copySource();
  });
  afterAll(() => rmSync(workspace, { recursive: true, force: true }));

  test('a plain build leaves the source as it was, a second one redoes nothing, and colcon test runs', async () => {
    expect(await build('install')).toMatch(/Compiling TypeScript/);
    expect(await build('install')).not.toMatch(
      /Installing npm|rclnodejs|Generating message bindings|Compiling Type|Copying/,
    );
    const registered = execFileSync('ctest', ['-N'], {
      cwd: join(workspace, 'build/safflower_picker'),
      encoding: 'utf8',
    });
    expect(registered).toMatch(/unit[^]*ros_cycle[^]*ros_perception/);
    const only = ['--base-paths', source, '--return-code-on-test-failure', '--ctest-args', '-R', 'ros_replay'];
    expect(await colcon(ros, workspace, ['test', ...only])).toMatch(/Tests +1 passed[^]*100% tests passed/);
  });

  test('plain and --merge-install work with the source and build folders gone', async () => {
    forgetMode();
    await build('merged', '--merge-install');
    const move = (from: string, to: string) =>
      ['src', 'build'].forEach((folder) => renameSync(join(workspace, folder + from), join(workspace, folder + to)));
    move('', '-gone');
    onTestFinished(() => move('-gone', ''));
    expect(existsSync(join(workspace, 'merged/lib/safflower_picker_node/node_modules/typescript'))).toBe(false);
    await expectDemoToRun('merged', 'merged');
    await expectDemoToRun('install', 'install/safflower_picker');
  });

  test('--symlink-install works', async () => {
    forgetMode();
    await build('linked', '--symlink-install');
    await expectDemoToRun('linked', 'linked/safflower_picker');
  });
});
