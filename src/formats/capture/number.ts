import { z } from 'zod';

/** Some tools, such as RealSense Viewer, write numbers as strings. */
export const NUMBER = z.preprocess(
  (value) => (typeof value === 'string' && value.trim() ? Number(value) : value),
  z.number(),
);
