import { Cadence, SILENCE } from '../harvest/scene/cadence.js';
import type { Parameters } from '../parameters/index.js';
import type { ChecklistItem } from './status.js';

export const CAMERAS = ['Detector', 'Depth camera'] as const;
type CameraName = (typeof CAMERAS)[number];

/** Says for the checklist whether each camera's topic is alive, also during a cycle, when no plan needs it. */
export class CameraWatch {
  private readonly topics = new Map<string, { readonly name: CameraName; readonly cadence: Cadence }>();

  constructor(private readonly hasPublisher: (topic: string) => boolean) {}

  /** Times are in seconds, by a steady clock. */
  hear(name: CameraName, topic: string, time: number): void {
    const own = this.topics.get(topic) ?? { name, cadence: new Cadence() };
    this.topics.set(topic, own);
    own.cadence.note(time);
  }

  checklist(parameters: Parameters, time: number): ChecklistItem[] {
    return CAMERAS.flatMap((name): ChecklistItem[] => {
      const heard = [...this.topics].filter(([, own]) => own.name === name);
      if (heard.length > 0)
        return heard.map(([topic, own]) => this.itemOf(topic, own.name, own.cadence, parameters, time));
      const isNeeded = name === 'Detector' || parameters['depth.required'];
      return [{ name, health: isNeeded ? 'unknown' : 'unused', text: 'nothing has come' }];
    });
  }

  private itemOf(
    topic: string,
    name: CameraName,
    cadence: Cadence,
    parameters: Parameters,
    time: number,
  ): ChecklistItem {
    const { last, run } = cadence;
    const age = time - last;
    if (!cadence.isSilent(time)) return { name, health: 'ok', text: topic, age };
    // A map is sent once, and some detectors send only when asked, or only when they see a flower.
    const wasStream = last - run.began > SILENCE && run.count > parameters['fusion.frames'];
    const mayRest = !wasStream || (name === 'Detector' && parameters['detections.bare_after'] > 0);
    if (mayRest && this.hasPublisher(topic)) return { name, health: 'unknown', text: `${topic} is quiet`, age };
    return { name, health: 'fault', text: `${topic} has fallen silent; is it running?`, age };
  }
}
