/** From `height` above the tip up to the next section, the tool is a cylinder of this radius. */
export interface ToolSection {
  readonly height: number;
  readonly radius: number;
}

const MAX_SECTIONS = 8;
/** Metres left between two bodies, so that the verifier's tolerance never lets them touch. */
const BODY_GAP = 0.001;

/** Reads `tool_body`, in its own unit. */
export const sectionsOf = (pairs: readonly number[]): ToolSection[] =>
  Array.from({ length: pairs.length / 2 }, (_, i) => ({ height: pairs[2 * i], radius: pairs[2 * i + 1] }));

export const widestRadius = (pairs: readonly number[]): number =>
  Math.max(...sectionsOf(pairs).map(({ radius }) => radius));

export function toolBodyProblem(pairs: readonly number[]): string | undefined {
  if (pairs.length % 2 || pairs.length < 2 || pairs.length > 2 * MAX_SECTIONS)
    return `must hold 1 to ${MAX_SECTIONS} pairs of a height and a radius, such as [0.0, 0.008, 0.06, 0.04]`;
  if (pairs[0] !== 0) return 'must start at the tip, with a height of 0';
  const isRising = sectionsOf(pairs).every(({ height }, i, all) => i === 0 || height > all[i - 1].height);
  return isRising ? undefined : 'must list its heights in rising order';
}

/** The least x distance between neighbouring tools in metres, and what sets it, as messages name it. */
export function separationOf(robot: {
  readonly min_separation: number;
  readonly carriage_width: number;
  readonly tool_body: readonly number[];
}): { metres: number; cause: string } {
  const { min_separation: least, carriage_width: carriage } = robot;
  const tool = 2 * widestRadius(robot.tool_body);
  const metres = Math.max(carriage, tool) + BODY_GAP;
  if (metres <= least) return { metres: least, cause: `min_separation = ${least}` };
  const body = carriage >= tool ? `carriage_width = ${carriage}` : `the width of tool_body, ${tool},`;
  return { metres, cause: `${body} and ${BODY_GAP} more` };
}
