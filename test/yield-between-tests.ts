import { setImmediate } from 'node:timers/promises';
import { afterEach } from 'vitest';

// Blocking tests and virtual time never let the event loop turn, and vitest gives up on a worker that is silent for a minute.
afterEach(() => setImmediate());
