import { flag, text } from '../declare.js';

export const CONTROL = {
  auto_execute: flag(false, 'Run each fresh plan unasked.'),
};

/** Declared once for each arm, as `arm.NAME.key`. */
export const ARM_CONTROL = {
  port: text('sim', 'sim (built in), a serial device, or tcp://host:port.', { fixed: true }),
};
