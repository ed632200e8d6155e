import type { CycleResult, Machine } from '../control/api.js';
import { realClock, type Clock } from '../control/clock.js';
import { logPathOf, openHarvestLog, type HarvestLog } from '../control/log/writer.js';
import { PickingMachine, type MachineDependencies } from '../control/machine.js';
import type { Port } from '../control/ports/port.js';
import { serialPort } from '../control/ports/serial.js';
import { tcpPort } from '../control/ports/tcp.js';
import { simulateArm } from '../control/sim/index.js';
import { PacedClock, VirtualClock } from '../control/sim/virtual-clock.js';
import { InputError } from '../model/errors.js';
import type { Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { isSimulated, SIMULATED, tcpAddress } from '../parameters/values/port-address.js';
import { directChecks } from './checks/jobs.js';
import { ThreadedChecks } from './checks/threaded.js';

/** `simulation` is the clock that a simulated arm keeps. */
export function portOf(parameters: Parameters, name: string, simulation: Clock): Port {
  const { port, baud } = parameters.arm[name];
  if (port === SIMULATED) return simulateArm(parameters, name, simulation).cable.port;
  const twin = parameters.arms.find((other) => other !== name && parameters.arm[other].port === port);
  if (twin)
    throw new InputError(`parameters arm.${name}.port and arm.${twin}.port are both ${port}; each arm needs its own`);
  const address = tcpAddress(port);
  return address ? tcpPort(address, parameters.connect_timeout) : serialPort(port, baud);
}

function openLog(parameters: Parameters): HarvestLog | undefined {
  const path = logPathOf(parameters);
  return path === undefined ? undefined : openHarvestLog(path);
}

/** The robot that the parameters describe. It opens no port before `connect`. */
export function createMachine(parameters: Parameters, changes: Partial<MachineDependencies> = {}): Machine {
  const simulation = changes.clock ?? new PacedClock(parameters['sim.speedup']);
  const clock = changes.clock ?? realClock;
  return new PickingMachine(parameters, {
    clock,
    stopwatch: isSimulated(parameters) ? simulation : clock,
    checks: new ThreadedChecks(),
    port: (name) => portOf(parameters, name, simulation),
    openLog,
    wallTime: () => Date.now() / 1000,
    ...changes,
  });
}

/** Runs a plan on simulated arms in virtual time, as fast as the computer can, whatever ports the parameters name. */
export async function simulateCycle(plan: Plan, parameters: Parameters): Promise<CycleResult> {
  const clock = new VirtualClock();
  const machine = createMachine(
    { ...parameters, 'homing.assume_homed': true },
    {
      clock,
      checks: directChecks,
      port: (name) => simulateArm(parameters, name, clock).cable.port,
      openLog: () => undefined,
    },
  );
  await machine.load(plan);
  await clock.run(machine.connect());
  return clock.run(machine.start());
}
