import type { Briefing } from '../harvest/briefing.js';
import type { SkipReason } from '../model/plan.js';
import { pointMessage, type PointMessage } from './plan-message.js';
import type { RosNode } from './rcl/node.js';

const [TYPE, TOPIC, QOS] = ['safflower_picker/Briefing', 'bridge/briefing', { latched: true }];

interface BriefingMessage {
  readonly is_waiting: boolean;
  readonly since: number;
  readonly points: readonly PointMessage[];
  readonly rooms: ArrayLike<number>;
  readonly reasons: readonly string[];
  readonly correction: ArrayLike<number>;
}

export function briefingPublisher(node: RosNode, frame: string): (briefing: Briefing) => void {
  const publish = node.publisher(TYPE, TOPIC, QOS);
  return ({ since, flowers, correction = [] }) =>
    publish({
      header: { stamp: node.stamp(), frame_id: frame },
      is_waiting: since !== undefined,
      since,
      points: flowers.map(({ at }) => pointMessage(at)),
      rooms: flowers.map(({ room }) => room),
      reasons: flowers.map(({ reason = '' }) => reason),
      correction,
    });
}

export function followBriefing(node: RosNode, receive: (briefing: Briefing) => void): void {
  node.subscribe<BriefingMessage>(
    TYPE,
    TOPIC,
    QOS,
    ({ is_waiting: isWaiting, since, points, rooms, reasons, correction }) =>
      receive({
        since: isWaiting ? since : undefined,
        flowers: points.map(({ x, y, z }, index) => ({
          at: [x, y, z],
          room: rooms[index],
          reason: (reasons[index] || undefined) as SkipReason | undefined,
        })),
        correction: correction.length === 12 ? Array.from(correction) : undefined,
      }),
  );
}
