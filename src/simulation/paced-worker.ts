import type { Parameters } from '../parameters/index.js';
import { serve } from '../runtime/thread/serve.js';
import { surroundingsOf, type Surroundings } from './surroundings.js';
import { CropWorld, type RowSettings } from './world.js';

export type SurroundingsCall = Exclude<keyof Surroundings, 'length'>;

let surroundings: Surroundings;

const JOBS = {
  grow({ parameters, settings }: { parameters: Parameters; settings: RowSettings }): void {
    surroundings = surroundingsOf(new CropWorld(parameters, settings), parameters);
  },
  call: ({ name, request }: { name: SurroundingsCall; request: unknown }): unknown =>
    surroundings[name](request as never),
};

export type CropJobs = typeof JOBS;

serve(JOBS);
