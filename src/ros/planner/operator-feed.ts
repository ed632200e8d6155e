import { CameraWatch } from '../../operator/camera-watch.js';
import type { LiveParameters } from '../live-parameters.js';
import { OPERATOR_PERIOD, operatorPublisher, type PlanParameters } from '../operator-topics.js';
import type { RosNode } from '../rcl/node.js';
import { isObstacleKind, type InputKind } from '../worker/points.js';

/** Far more than the few newest that the bridge may start, because abandoned plans are recorded too. */
const KEPT_PLANS = 256;

/** Tells the operator's page of the cameras, and of the parameters that the running plan was made with. */
export class OperatorFeed {
  private readonly cameras: CameraWatch;
  private readonly publishParameters: (made: PlanParameters) => void;
  private plans: PlanParameters[] = [];

  constructor(
    private readonly node: RosNode,
    parameters: LiveParameters,
  ) {
    const publishCameras = operatorPublisher(node, 'cameras');
    this.cameras = new CameraWatch((topic) => node.hasPublisher(topic));
    this.publishParameters = operatorPublisher(node, 'planner_parameters');
    node.every(OPERATOR_PERIOD, () => publishCameras(this.cameras.checklist(parameters.current, node.steady())));
  }

  hear(topic: string, kind: InputKind): void {
    this.cameras.hear(isObstacleKind(kind) ? 'Depth camera' : 'Detector', topic, this.node.steady());
  }

  notePlan(made: PlanParameters): void {
    this.plans = [...this.plans.slice(1 - KEPT_PLANS), made];
  }

  /** Takes the id of the plan that the bridge runs. */
  follow(id: string): void {
    const place = this.plans.findIndex((made) => made.id === id);
    if (place >= 0) this.publishParameters(this.plans.splice(place, 1)[0]);
  }
}
