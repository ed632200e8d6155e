import type { LiveParameters } from '../live-parameters.js';
import { PLAN_TYPE } from '../plan-message.js';
import type { Publish, RosNode } from '../rcl/node.js';
import { isInCycle, type StatusMessage } from '../status-message.js';
import type { Outline, Planned, PlanProgress } from '../worker/plans.js';
import type { NodeThread } from '../worker/index.js';

const LATCHED = { latched: true };
/** The bridge starts one of the newest few plans. */
const KEPT_OUTLINES = 4;
/** A bridge that has been silent for this many seconds is taken to be gone. */
const BRIDGE_SILENCE = 3;

/** Publishes plans, and the Paths, G-code and markers of the one that matters: the bridge's during a cycle, else the newest. */
export class Outputs {
  private readonly publishPlan: Publish;
  private readonly publishMarkers: Publish;
  private readonly publishPerception: Publish;
  private readonly arms: { path: Publish; gcode: Publish }[];
  private readonly ownOutlines = new Map<string, Outline>();
  /** The outline of the bridge's plan, if it is not in `ownOutlines`. */
  private otherOutline?: Outline;
  private published?: Outline;
  private shown?: Uint8Array;
  private progress: PlanProgress = { plan_id: '', picked: [] };
  private cycleUntil = -Infinity;
  private isDrawing = false;
  private isDrawn = true;

  constructor(
    private readonly node: RosNode,
    private readonly parameters: LiveParameters,
    private readonly worker: NodeThread,
  ) {
    this.publishPlan = node.publisher(PLAN_TYPE, 'plan', LATCHED);
    this.publishMarkers = node.publisher('visualization_msgs/MarkerArray', 'markers', LATCHED);
    this.publishPerception = node.publisher('visualization_msgs/MarkerArray', 'perception_markers', LATCHED);
    this.arms = parameters.current.arms.map((name) => ({
      path: node.publisher('nav_msgs/Path', `${name}/path`, LATCHED),
      gcode: node.publisher('std_msgs/String', `${name}/gcode`, LATCHED),
    }));
    node.subscribeToBytes(PLAN_TYPE, 'bridge/plan', LATCHED, (bytes) => this.showBridgePlan(bytes));
  }

  publish({ id, bytes, outline, perception }: Planned): void {
    // The plan goes first, so that whoever sees the paths and calls bridge/start starts this one.
    this.publishPlan(bytes);
    this.ownOutlines.set(id, outline);
    if (this.ownOutlines.size > KEPT_OUTLINES) this.ownOutlines.delete([...this.ownOutlines.keys()][0]);
    if (this.isBridgeBusy) return;
    this.publishOutline(outline);
    this.publishPerception(perception);
    this.draw(bytes);
  }

  follow({ state, plan_id, picked }: StatusMessage): void {
    this.cycleUntil = isInCycle(state) || state === 'recovering' ? this.node.steady() + BRIDGE_SILENCE : -Infinity;
    // Show the running plan again: a newer one may have been published before this status arrived.
    if (isInCycle(state) && plan_id !== this.progress.plan_id)
      this.publishOutline(this.ownOutlines.get(plan_id) ?? this.otherOutline);
    if (plan_id === this.progress.plan_id && picked.length === this.progress.picked.length) return;
    this.progress = { plan_id, picked: Array.from(picked) };
    if (this.shown) this.draw(this.shown);
  }

  private get isBridgeBusy(): boolean {
    return this.node.steady() <= this.cycleUntil;
  }

  /** The bridge's plan is one of ours, or the rest of one after a recovery, or someone else's. */
  private async showBridgePlan(bytes: Uint8Array): Promise<void> {
    this.draw(bytes);
    const [known, before] = [[...this.ownOutlines.keys()], this.published];
    this.otherOutline = undefined;
    const outline = await this.worker.run('outlinePlan', { bytes, known, parameters: this.parameters.current });
    this.otherOutline = outline;
    if (this.isBridgeBusy || this.published === before) this.publishOutline(outline);
  }

  private publishOutline(outline: Outline | undefined): void {
    if (!outline || outline === this.published) return;
    this.published = outline;
    outline.forEach(({ path, gcode }, index) => {
      this.arms[index].path(path);
      this.arms[index].gcode(gcode);
    });
  }

  private draw(plan: Uint8Array): void {
    [this.shown, this.isDrawn] = [plan, false];
    if (this.isDrawing) return;
    this.node.guarded('markers', async () => {
      try {
        for (this.isDrawing = true; !this.isDrawn;) {
          this.isDrawn = true;
          const { shown = plan, progress, parameters } = this;
          const job = { bytes: shown, progress, parameters: parameters.current };
          this.publishMarkers(await this.worker.run('drawPlan', job));
        }
      } finally {
        this.isDrawing = false;
      }
    });
  }
}
