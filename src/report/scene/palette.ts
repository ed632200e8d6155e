/** As #rrggbb. */
export type Colour = `#${string}`;

// No arm is red, yellow or grey: those mean skipped, crowded and picked.
const ARMS: readonly Colour[] = [
  '#4da3ff',
  '#ff9440',
  '#2fd0a6',
  '#c58bff',
  '#a4d94b',
  '#ff86c2',
  '#7fe3f5',
  '#cfa67c',
];

export const armColour = (arm: number): Colour => ARMS[arm % ARMS.length];

export const COLOURS = {
  skipped: '#ff4d57',
  crowded: '#ffe14d',
  picked: '#7b8594',
  stem: '#4f8a5b',
  obstacle: '#8d9a6c',
  fused: '#5ee07a',
  dropped: '#ff5fd2',
  wild: '#ffb347',
  veil: '#8f8fff',
  tuft: '#e8c468',
  hidden: '#4a5a78',
  frame: '#6f7a8a',
  steel: '#d5dbe3',
  label: '#f2f5f9',
} as const satisfies Record<string, Colour>;

/** Red, green and blue from 0 to 1. */
export const channelsOf = (colour: Colour): number[] =>
  [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16) / 255);
