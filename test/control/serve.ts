import type { Duplex } from 'node:stream';
import type { BoardSetup } from '../../src/control/sim/board.js';
import { simulateArm, type SimulatedArm } from '../../src/control/sim/index.js';
import { PacedClock } from '../../src/control/sim/virtual-clock.js';
import type { Parameters } from '../../src/parameters/index.js';

type ByteStream = Pick<Duplex, 'on' | 'write'>;

/** Plugs a stream into a simulated arm, in place of any stream before it. */
export async function plugStream({ cable }: SimulatedArm, stream: ByteStream): Promise<void> {
  const connection = await cable.port({ data: (bytes) => stream.write(Buffer.from(bytes, 'latin1')), closed() {} });
  stream.on('data', (bytes: Buffer) => connection.write(bytes.toString('latin1')));
  stream.on('close', () => connection.close());
  stream.on('error', () => connection.close());
}

/** Serves a simulated controller on a byte stream, such as the far end of a PTY, at the pace of `sim.speedup`. */
export function serveSimulatedArm(
  parameters: Parameters,
  name: string,
  stream: ByteStream,
  changes?: Partial<BoardSetup>,
) {
  const arm = simulateArm(parameters, name, new PacedClock(parameters['sim.speedup']), changes);
  void plugStream(arm, stream);
  return arm;
}
