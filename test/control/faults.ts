import type { Tap } from '../../src/control/sim/cable.js';
import type { SimulatedArm } from '../../src/control/sim/index.js';
import { plus } from '../../src/model/geometry.js';
import type { Random } from '../../src/model/random.js';
import type { Rig } from './rig.js';

const unchanged: Tap = (bytes) => bytes;

/** Changes the next line that matches. */
export function tapOnce({ cable }: SimulatedArm, way: 'toBoard' | 'toHost', form: RegExp, change: Tap) {
  const earlier = cable[way];
  let isSpent = false;
  cable[way] = (given) => {
    const bytes = earlier(given);
    if (isSpent || !form.test(bytes)) return bytes;
    isSpent = true;
    return change(bytes);
  };
}

/** Undoes whatever a fault did to the cable, and restarts a Marlin that has halted, as an operator would. */
export function mend({ cable, board }: SimulatedArm) {
  cable.toBoard = cable.toHost = unchanged;
  cable.plugIn();
  if ('feedOverride' in board) board.feedOverride = 100;
  if ('isHalted' in board && board.isHalted) board.reboot();
}

const insert = (text: string, extra: string, random: Random) => {
  const at = Math.floor(random() * (text.trimEnd().length + 1));
  return text.slice(0, at) + extra + text.slice(at);
};

const noise = (random: Random) =>
  String.fromCharCode(...Array.from({ length: 1 + random() * 12 }, () => Math.floor(random() * 256)));

type Fault = (arm: SimulatedArm, random: Random, rig: Rig) => void;

/**
 * Another sender has the board for a while, and leaves something stored in it. `change` gives what undoes that. The
 * operator first tries to home, which must be refused, and then puts it right.
 */
const meddling =
  (change: (board, random: Random) => () => void): Fault =>
  ({ cable, board }, random, rig) => {
    if (rig.repairsDue > 0) return;
    cable.pull();
    const undo = change(board, random);
    rig.repairsDue++;
    rig.clock.after(45, () => {
      rig.machine.home().then(
        () => rig.judge.breaches.add('homed with stored state that is unsafe'),
        () => {},
      );
      rig.clock.after(5, () => {
        cable.pull();
        undo();
        board.reboot();
        rig.repairsDue--;
      });
    });
  };

/** What can go wrong with one arm. A Grbl line that is damaged into another valid line is tested apart. */
export const FAULTS = {
  'error reply': (arm) => tapOnce(arm, 'toBoard', /[GM]\d.*\n/, (line) => `G999${line}`),
  'garbled line': (arm, random) => tapOnce(arm, 'toBoard', /G1 /, (line) => insert(line, '@', random)),
  'lost line end': (arm) => tapOnce(arm, 'toBoard', /G1 .*\n/, (line) => line.trimEnd()),
  alarm: ({ board }) => board.trip(),
  reset: ({ board }) => board.reboot(),
  'pulled cable': ({ cable }) => cable.pull(),
  'power cut': ({ cable, board }) => {
    cable.pull();
    board.reboot();
  },
  silence: ({ cable }, random) => {
    const ways = [['toHost'], ['toBoard'], ['toHost', 'toBoard']] as const;
    for (const way of ways[Math.floor(random() * 3)]) cable[way] = () => '';
  },
  'lost ok': (arm) => tapOnce(arm, 'toHost', /^ok/, () => ''),
  'surplus ok': ({ board }) => board.transmit('ok\r\n'),
  garbage: (arm, random) => tapOnce(arm, 'toHost', /\S/, (line) => insert(line, `\xfe${noise(random)}`, random)),
  'position off the plan': (arm) =>
    tapOnce(arm, 'toHost', /Pos:|^X:/, (line) => line.replace(/(?<=Pos:|^X:)[-\d.]+/, '7777.000')),
  'start-up line or levelling': meddling((board, random) => {
    const { startupLines } = board;
    Object.assign(board, { startupLines: [random() < 0.5 ? 'G91 G0 X40' : 'G0 X0 Y0 Z0'], isLevelling: true });
    return () => Object.assign(board, { startupLines, isLevelling: false });
  }),
  'work offset': meddling((board) => {
    const { offset } = board;
    board.offset = plus(offset, [300, 0, 0]);
    board.reboot();
    return () => (board.offset = offset);
  }),
  'feed override': ({ board }) => void Object.assign(board, { feedOverride: 200 }),
  'emergency stop': ({ board }, random, rig) => {
    if (!('setEmergencyStop' in board) || rig.parameters['sim.grbl'] !== 'grblhal') return board.trip();
    board.setEmergencyStop(true);
    rig.repairsDue++;
    rig.clock.after(random() * 20, () => (board.setEmergencyStop(false), rig.repairsDue--));
  },
  signal: (_arm, _random, { machine }) => void machine.stop('stopped by a signal'),
  pause: (_arm, random, { machine, clock }) =>
    void machine.pause().then(
      () => clock.after(random() * 8, () => machine.resume().catch(() => {})),
      () => {},
    ),
} satisfies Record<string, Fault>;
