import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export type Environment = Record<string, string>;

export const SOURCE = resolve(fileURLToPath(new URL('../../..', import.meta.url)));
/** Kept between runs, so that only the first one compiles rclnodejs. */
export const SCRATCH = join(tmpdir(), `safflower-ros-${process.getuid?.()}`);

function sourced(script: string, env: NodeJS.ProcessEnv): Environment {
  const text = execFileSync('bash', ['-c', 'source "$0" >&2 && env -0', script], { env, encoding: 'utf8' });
  return Object.fromEntries(text.split('\0').flatMap((line) => (line ? [line.split(/=([^]*)/, 2)] : [])));
}

/** The sourced ROS 2, or else the last one under /opt/ros. */
export function rosEnvironment(): Environment | undefined {
  if (process.env.ROS_VERSION === '2') return process.env as Environment;
  const scripts = (existsSync('/opt/ros') ? readdirSync('/opt/ros') : []).map((name) => `/opt/ros/${name}/setup.bash`);
  return scripts
    .filter(existsSync)
    .map((script) => sourced(script, process.env))
    .findLast((env) => env.ROS_VERSION === '2');
}

/** The Python that ROS was built for, which need not be the first on PATH. */
export function rosPython(env: Environment): string {
  const script = 'head -n 1 "$(command -v ros2)"';
  return execFileSync('bash', ['-c', script], { env, encoding: 'utf8' })
    .trim()
    .replace(/^#!(\S*env )?/, '');
}

export async function colcon(ros: Environment, workspace: string, [verb, ...args]: string[]): Promise<string> {
  mkdirSync(workspace, { recursive: true });
  const env = { SAFFLOWER_BUILD_CACHE: join(SCRATCH, 'cache'), ...ros, NO_COLOR: '1' };
  try {
    const options = { cwd: workspace, env, maxBuffer: 2 ** 28 };
    return (await promisify(execFile)('colcon', [verb, '--event-handlers', 'console_cohesion+', ...args], options))
      .stdout;
  } catch (error) {
    const { stdout, stderr } = error as { stdout?: string; stderr?: string };
    throw new Error(`colcon ${verb} ${args.join(' ')} failed:\n${stdout?.slice(-4000)}\n${stderr}`, { cause: error });
  }
}

export const colconBuild = (ros: Environment, source: string, workspace: string, ...flags: string[]): Promise<string> =>
  colcon(ros, workspace, ['build', '--base-paths', source, ...flags]);

/** An environment with the package installed under `prefix`, whose traffic stays on this computer. */
export function installedEnvironment(ros: Environment, prefix: string): Environment {
  const env = sourced(join(prefix, 'share/safflower_picker/local_setup.bash'), ros);
  const participants = '<ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>30</MaxAutoParticipantIndex>';
  const buffer = '<Internal><SocketReceiveBufferSize max="16MB"/></Internal>';
  return {
    ...env,
    // After sourcing, which can set it to 0.
    ROS_LOCALHOST_ONLY: '1',
    CYCLONEDDS_URI: `<CycloneDDS><Domain><Discovery>${participants}</Discovery>${buffer}</Domain></CycloneDDS>`,
    ROS_LOG_DIR: join(SCRATCH, 'log'),
    PYTHONDONTWRITEBYTECODE: '1',
    PYTHONUNBUFFERED: '1',
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
  };
}

/** Builds this source folder in a scratch workspace, unless SAFFLOWER_ROS_PREFIX names an installed copy. */
export async function builtEnvironment(ros: Environment): Promise<Environment> {
  if (process.env.SAFFLOWER_ROS_PREFIX) return installedEnvironment(ros, process.env.SAFFLOWER_ROS_PREFIX);
  const key = createHash('sha1').update(`${SOURCE} ${ros.ROS_DISTRO}`).digest('hex').slice(0, 8);
  const workspace = join(SCRATCH, `workspace-${key}`);
  console.log(`colcon build on ROS 2 ${ros.ROS_DISTRO} in ${workspace}`);
  await colconBuild(ros, SOURCE, workspace);
  return installedEnvironment(ros, join(workspace, 'install/safflower_picker'));
}
