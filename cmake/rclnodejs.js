import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fingerprint, run, unlessDone } from './steps.js';

const INDEX = 'share/ament_index/resource_index/rosidl_interfaces';
/** The interfaces that we or rclnodejs use. vision_msgs is optional, and Humble has neither of the last two. */
const INTERFACE_PACKAGES = [
  'action_msgs',
  'builtin_interfaces',
  'diagnostic_msgs',
  'geometry_msgs',
  'lifecycle_msgs',
  'nav_msgs',
  'rcl_interfaces',
  'rosgraph_msgs',
  'sensor_msgs',
  'std_msgs',
  'std_srvs',
  'tf2_msgs',
  'unique_identifier_msgs',
  'vision_msgs',
  'visualization_msgs',
  'service_msgs',
  'type_description_interfaces',
];

const prefixes = (process.env.AMENT_PREFIX_PATH ?? '').split(delimiter).filter(Boolean);
const prefixWith = (path) => prefixes.find((prefix) => existsSync(join(prefix, path)));

function rclnodejsIn(stage) {
  const folder = join(stage, 'node_modules/rclnodejs');
  if (!existsSync(folder)) throw new Error('npm did not install rclnodejs; check the network and build again');
  return folder;
}

/** Makes `target`, or copies it from the folder SAFFLOWER_BUILD_CACHE, which several workspaces may share. */
function cached(name, target, make) {
  const entry = process.env.SAFFLOWER_BUILD_CACHE && join(process.env.SAFFLOWER_BUILD_CACHE, name);
  rmSync(target, { recursive: true, force: true });
  if (entry && existsSync(entry)) return cpSync(entry, target, { recursive: true });
  make();
  if (!entry) return;
  const draft = `${entry}.${process.pid}`;
  cpSync(target, draft, { recursive: true });
  if (existsSync(entry)) rmSync(draft, { recursive: true });
  else renameSync(draft, entry);
}

/** Leaves rclnodejs with its native part: the one that it ships for this system, or else one compiled here. */
export function buildAddon(stage) {
  const folder = rclnodejsIn(stage);
  const ros = prefixWith('share/rcl/package.xml');
  if (!ros) throw new Error('rcl is not on AMENT_PREFIX_PATH; source your ROS 2 installation first');
  const system = [process.arch, process.versions.modules, process.env.ROS_DISTRO, ros];
  const key = fingerprint(system, [join(folder, 'package.json'), join(ros, 'share/rcl/package.xml')]);
  const require = createRequire(join(folder, 'package.json'));

  unlessDone(join(folder, '.addon'), key, 'Preparing rclnodejs', () => {
    rmSync(join(folder, 'build'), { recursive: true, force: true });
    if (!require('./scripts/install.cjs').checkPrebuiltBinary())
      cached(`addon-${key}`, join(folder, 'build'), () => {
        console.log('Compiling rclnodejs, which takes a few minutes the first time');
        const headers = dirname(dirname(process.execPath));
        const local = existsSync(join(headers, 'include/node/node_api.h')) ? [`--nodedir=${headers}`] : [];
        const gyp = require.resolve('node-gyp/bin/node-gyp.js');
        run(process.execPath, [gyp, 'rebuild', `--jobs=${availableParallelism()}`, ...local], folder);
        rmSync(join(folder, 'build/Release/obj.target'), { recursive: true, force: true });
      });
    // Loading it also puts a shipped binary in place, so that nothing is written at run time.
    run(process.execPath, ['--eval', 'require("./lib/native_loader.js")'], folder);
  });
}

/** rclnodejs reads interfaces from installed packages only, and ours is not one yet, so it is shown a stand-in prefix. */
export function generateBindings(stage) {
  const folder = rclnodejsIn(stage);
  const prefix = join(stage, 'interfaces');
  mkdirSync(join(prefix, INDEX), { recursive: true });
  const definitions = [];
  const expose = (name, share) => {
    const files = ['msg', 'srv', 'action'].flatMap((kind) =>
      (existsSync(join(share, kind)) ? readdirSync(join(share, kind)) : [])
        .filter((file) => /\.(msg|srv|action)$/.test(file))
        .map((file) => `${kind}/${file}`),
    );
    symlinkSync(share, join(prefix, 'share', name));
    writeFileSync(join(prefix, INDEX, name), files.join('\n'));
    definitions.push(join(prefix, INDEX, name), ...files.map((file) => join(share, file)));
  };
  for (const name of INTERFACE_PACKAGES) {
    const found = prefixWith(join(INDEX, name));
    if (found) expose(name, join(found, 'share', name));
  }
  expose('safflower_picker', stage);

  const key = fingerprint([process.env.ROS_DISTRO], [join(folder, 'package.json'), ...definitions]);
  // The package's own generate-ros-messages exits with 0 when it fails.
  const generate = 'require("./rosidl_gen/index.cjs").generateAll(true)';
  unlessDone(join(folder, '.bindings'), key, 'Generating message bindings', () =>
    cached(`bindings-${key}`, join(folder, 'generated'), () =>
      run(process.execPath, ['--eval', generate], folder, { AMENT_PREFIX_PATH: prefix }),
    ),
  );
  rmSync(prefix, { recursive: true });
}
