export const SIMULATED = 'sim';

/** The host and port of `tcp://host:port`, and undefined for any other text. */
export function tcpAddress(port: string): { host: string; port: number } | undefined {
  const match = /^tcp:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(port);
  if (!match || Number(match[3]) < 1 || Number(match[3]) > 65535) return undefined;
  return { host: match[1] ?? match[2], port: Number(match[3]) };
}

export function portProblem(port: string): string | undefined {
  const isDevice = port !== '' && port === port.trim() && !/^tcp:|:\/\/|\p{Cc}/iu.test(port);
  return isDevice || tcpAddress(port) ? undefined : 'must be sim, a serial device or tcp://host:port';
}

interface Ports {
  readonly arms: readonly string[];
  readonly arm: Readonly<Record<string, { readonly port: string }>>;
}

export const isSimulated = (parameters: Ports, arms = parameters.arms): boolean =>
  arms.every((name) => parameters.arm[name].port === SIMULATED);
