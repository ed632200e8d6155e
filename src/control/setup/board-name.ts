import { quoted } from '../../model/text.js';
import type { Parameters } from '../../parameters/index.js';
import { isSameBoardName } from '../firmware/identity.js';
import type { Profile } from '../firmware/profile.js';
import type { SetupProblem } from './problem.js';

/** The system numbers these in the order that it finds the boards. */
const NUMBERED_PORT = /^(\/dev\/tty(ACM|USB)|COM)\d+$/;

/** The other arm that a board of this name belongs to, if there is one. */
const otherOwnerOf = (boardName: string, { arms, arm }: Parameters, name: string): string | undefined =>
  arms.find((other) => other !== name && isSameBoardName(arm[other].board || other, boardName));

export const isWrongBoard = ({ boardName }: Profile, { arm }: Parameters, name: string): boolean =>
  arm[name].board !== '' && !isSameBoardName(arm[name].board, boardName);

/** Mirrored boards report the same positions, so only a name shows that their ports are swapped. */
export function* boardNameProblems(profile: Profile, parameters: Parameters, name: string): Generator<SetupProblem> {
  const { board, port } = parameters.arm[name];
  const owner = otherOwnerOf(profile.boardName, parameters, name);
  const found = profile.boardName ? `its board is named ${quoted(profile.boardName)}` : 'its board has no name';
  const naming = (wanted: string): string =>
    profile.grbl ? `send it $I=${wanted}` : `build it with CUSTOM_MACHINE_NAME "${wanted}"`;
  if (isWrongBoard(profile, parameters, name)) {
    const cure = owner
      ? `That is the board of ${owner}: the ports are swapped. Use the names in /dev/serial/by-id`
      : `Check arm.${name}.port. If this is the right board, ${naming(board)}`;
    yield { level: 'error', text: `${found}, but arm.${name}.board is ${quoted(board)}. ${cure}` };
  } else if (owner) {
    yield { level: 'warn', text: `${found}, which fits ${owner} too. Check that their ports are not swapped` };
  } else if (!board && parameters.arms.length > 1 && NUMBERED_PORT.test(port)) {
    const cure = `Use its name in /dev/serial/by-id; or ${naming(name.toUpperCase())}, and run safflower doctor --write`;
    yield { level: 'warn', text: `ports such as ${port} can swap at boot, and the arms then swap paths. ${cure}` };
  }
}

/** For each arm, the name to demand of its board: the declared one, or else one that tells it from the others. */
export const boardNames = (parameters: Parameters, profiles: readonly Profile[]): string[] =>
  parameters.arms.map((name, index) => {
    const { boardName } = profiles[index];
    const isShared = profiles.filter((other) => isSameBoardName(other.boardName, boardName)).length > 1;
    return parameters.arm[name].board || (isShared || otherOwnerOf(boardName, parameters, name) ? '' : boardName);
  });
