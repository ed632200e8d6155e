import type { Box } from '../model/geometry.js';
import { pointMessage, type PointMessage } from './plan-message.js';
import type { RosNode } from './rcl/node.js';

const [TYPE, TOPIC, QOS] = ['safflower_picker/Coverage', 'planner/coverage', { latched: true }];

interface CoverageMessage {
  readonly is_known: boolean;
  readonly min: PointMessage;
  readonly max: PointMessage;
}

export function coveragePublisher(node: RosNode, frame: string): (seen: Box | undefined) => void {
  const publish = node.publisher(TYPE, TOPIC, QOS);
  return (seen) =>
    publish({
      header: { stamp: node.stamp(), frame_id: frame },
      ...(seen && { is_known: true, min: pointMessage(seen.min), max: pointMessage(seen.max) }),
    });
}

export function followCoverage(node: RosNode, receive: (seen: Box | undefined) => void): void {
  node.subscribe<CoverageMessage>(TYPE, TOPIC, QOS, ({ is_known: isKnown, min, max }) => {
    const box: Box = { min: [min.x, min.y, min.z], max: [max.x, max.y, max.z] };
    receive(isKnown && [...box.min, ...box.max].every(Number.isFinite) ? box : undefined);
  });
}
