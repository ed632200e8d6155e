import type { MachineState } from '../control/api.js';
import { pickCountOf } from '../harvest/dispatch/api.js';
import type { Cause, JobStatus } from '../harvest/job-api.js';
import { counted } from '../model/text.js';
import type { Headline } from './status.js';

/** The headline for each state. The text is used unless the job names a cause in the arms. */
const STATES: Record<Exclude<MachineState, 'idle'>, [word: string, tone: Headline['tone'], text: string]> = {
  connecting: ['Connecting', 'waiting', 'the controllers have not answered yet; check their power and cables'],
  running: ['Moving', 'working', 'an arm is running a manual line'],
  paused: ['Paused', 'waiting', 'the arms are held; press Resume to go on'],
  stopping: ['Stopping', 'halted', ''],
  stopped: ['Stopped', 'halted', ''],
  fault: ['Fault', 'halted', ''],
  homing: ['Homing', 'working', 'the arms are finding their switches; stand clear'],
  recovering: ['Recovering', 'working', 'the arms are lifting and going home; stand clear'],
};

/** The advice to add for each source. Messages about the arms and the camera's drift already include theirs. */
const CURES: Partial<Record<Cause['source'], string>> = {
  base: "check the base's driver and its link",
  planner: 'check the cameras and the planner node',
  tools: "start the tools' driver",
  plan: 'the next plan may mend it',
};

const sentenceOf = (text: string): string =>
  text && `${text[0].toUpperCase()}${text.slice(1)}`.replace(/[^.?]$/, '$&.');

export const headline = (word: string, tone: Headline['tone'], text: string): Headline => ({
  word,
  tone,
  sentence: sentenceOf(text),
});

/** Puts the job's status in words. `base` is why the base lets no arm work, and `refusal` why Start is not offered. */
export function headlineOf({ state, cause, step, row, cycle }: JobStatus, base?: string, refusal?: string): Headline {
  if (state === 'running' && cycle && step === 'picking')
    return headline(
      'Picking',
      'working',
      `${cycle.picked.length} of ${counted(pickCountOf(cycle.plan), 'flower')} picked`,
    );
  if (state !== 'idle') {
    const [word, tone, text] = STATES[state];
    return headline(word, tone, cause?.source === 'arms' ? cause.text : text);
  }
  if (cause && !cause.isRoutine && !(cause.source === 'plan' && !refusal)) {
    const cure = cause.text.endsWith('?') ? undefined : CURES[cause.source];
    return headline('Blocked', 'halted', cure ? `${cause.text}; ${cure}` : cause.text);
  }
  if (base) return headline('Driving', 'working', 'picking can go on once the base stands');
  if (step || row === 'under way') return headline('Looking', 'working', 'picking starts once the flowers are planned');
  if (row?.isFinished) return headline('Finished', 'waiting', row.message);
  if (refusal) return headline('Waiting', 'waiting', `${refusal}; Start is offered once flowers are planned`);
  const earlier = row ? `the row was cut short (${row.message}); ` : '';
  return headline('Ready', 'waiting', `${earlier}press Start to pick`);
}
