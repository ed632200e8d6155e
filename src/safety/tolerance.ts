/** In millimetres. It covers G-code rounding and one motor step, and is half of the 0.5 mm that is promised. */
export const TOLERANCE = 0.25;
