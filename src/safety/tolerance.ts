/** Millimetres. Covers G-code rounding and a motor step in a reported position, and is half the 0.5 mm promised. */
export const TOLERANCE = 0.25;
