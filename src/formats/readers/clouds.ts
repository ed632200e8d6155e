import { readCloud, readLegacyCloud, type CloudOptions, type LegacyCloud, type PointCloud2 } from '../point-cloud.js';
import type { Intake } from './intake.js';

// ROS's two cloud messages, which come in bags and as `ros2 topic echo` prints them.

function optionsFor(fields: readonly { name: string }[], intake: Intake): CloudOptions {
  const isScored = intake.scoreIndex(fields.map(({ name }) => name)) >= 0;
  return { select: isScored ? intake.options.select : undefined, rest: intake.rest, keepsHoles: intake.keepsHoles };
}

export const addLegacyCloud = (cloud: LegacyCloud, intake: Intake): void =>
  readLegacyCloud(cloud, intake, optionsFor(cloud.channels, intake));

export function addCloud(cloud: PointCloud2, intake: Intake): void {
  intake.checkSize(Math.min(cloud.width * cloud.height, cloud.data.length));
  readCloud(cloud, intake, optionsFor(cloud.fields, intake));
}
