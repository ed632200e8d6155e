import type { Headline, PageStatus } from '../status.js';

/** In milliseconds: between two requests for the status, and the age at which one is no longer live. */
const [PERIOD, MAX_AGE] = [200, 1500];

const LOST = 'The robot does not answer, and may still be moving; come closer, or use its emergency stop.';
const LOCKED = 'The token is missing or out of date; open the whole address that the robot printed when it started.';

/** The server answered, and said no. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export async function ask(route: string, method = 'GET', milliseconds = 180_000): Promise<Response> {
  const token = encodeURIComponent(new URLSearchParams(location.hash.slice(1)).get('token') ?? '');
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`/api/${route}`, { method, headers, signal: AbortSignal.timeout(milliseconds) });
  if (!response.ok) throw new Refusal(((await response.json()) as { message: string }).message, response.status);
  return response;
}

/**
 * Keeps asking for the status. A stream would hold one of the six connections that a browser allows to a host, and
 * six open tabs would leave none for Stop.
 */
export async function followStatus(show: (status: PageStatus) => void, lose: (why: Headline) => void): Promise<never> {
  let [liveUntil, isLocked] = [Date.now() + MAX_AGE, false];
  const review = (): void => {
    if (Date.now() < liveUntil) return;
    lose({ word: isLocked ? 'Locked' : 'Offline', sentence: isLocked ? LOCKED : LOST, tone: 'halted' });
  };
  setInterval(review, PERIOD / 2);
  // A phone's timers stand still while its screen is off.
  document.addEventListener('visibilitychange', review);
  for (; ; await new Promise((resolve) => setTimeout(resolve, PERIOD))) {
    const asked = Date.now();
    const status = await ask('status', 'GET', MAX_AGE)
      .then((response) => response.json() as Promise<PageStatus>)
      .catch((error: unknown) => void (isLocked = error instanceof Refusal && error.status === 401));
    if (!status || Date.now() > asked + MAX_AGE) continue;
    [liveUntil, isLocked] = [asked + MAX_AGE, false];
    show(status);
  }
}
