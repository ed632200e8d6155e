import type { Checks } from '../../control/api.js';
import { directChecks } from './jobs.js';
import { serve } from '../thread/serve.js';

const JOBS = {
  verify: (given: Parameters<Checks['verify']>) => directChecks.verify(...given),
  returnHome: (given: Parameters<Checks['returnHome']>) => directChecks.returnHome(...given),
};

export type CheckJobs = typeof JOBS;

serve(JOBS);
