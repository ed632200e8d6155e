import type { Point } from '../model/geometry.js';
import type { ReportData } from '../report/data.js';

// What the page is told. It is plain JSON, and the page's script imports this file too.

/** Ordered by which is the likeliest next step. */
export const COMMANDS = ['resume', 'start', 'pause', 'recover', 'home', 'stop'] as const;
export type OperatorCommand = (typeof COMMANDS)[number];

/** `unknown` means not yet seen to work or to fail. `unused` means not part of this robot. */
export type Health = 'ok' | 'unknown' | 'fault' | 'unused';

/** One thing that the robot depends on. */
export interface ChecklistItem {
  readonly name: string;
  readonly health: Health;
  readonly text: string;
  /** The seconds since it was last heard. */
  readonly age?: number;
}

export interface ArmCount {
  readonly name: string;
  harvested: number;
  failed: number;
}

export interface HarvestCount {
  readonly arms: readonly ArmCount[];
  readonly perHour?: number;
}

export interface Headline {
  readonly word: string;
  /** How far the picking has got, or else why nothing is picked and what to do. */
  readonly sentence: string;
  readonly tone: 'working' | 'waiting' | 'halted';
}

export interface RobotStatus {
  /** As in Status.msg. */
  readonly state: string;
  readonly message: string;
  readonly headline: Headline;
  /** The commands that would be accepted now. */
  readonly offered: readonly OperatorCommand[];
  /** Missing while the robot is not heard. */
  readonly live?: {
    /** Of the plan that runs, waits after a recovery, or ran last. */
    readonly planId: string;
    /** `done` counts the arm's flowers in that plan that it has finished with. */
    readonly arms: readonly { readonly position: Point | null; readonly done: number }[];
    readonly station: HarvestCount & { readonly isOver: boolean };
    readonly checklist: readonly ChecklistItem[];
  };
}

/** The answer to GET /api/status. */
export interface PageStatus extends RobotStatus {
  /** By the server's steady clock, in milliseconds. A command gives it back as `seen`, so that a late one is refused. */
  readonly time: number;
  readonly today: HarvestCount;
  /** It changes whenever GET /api/scene has something new. */
  readonly sceneId?: string;
}

/** The answer to GET /api/scene. */
export interface PageScene {
  readonly sceneId: string;
  readonly planId: string;
  readonly data: ReportData;
  /** An SVG element. */
  readonly map: string;
}
