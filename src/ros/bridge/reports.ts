import type { ArmStatus } from '../../control/api.js';
import { pickCountOf } from '../../harvest/dispatch/api.js';
import type { JobStatus } from '../../harvest/job-api.js';
import type { HarvestJob } from '../../harvest/job.js';
import { MM_PER_METRE } from '../../model/geometry.js';
import { describeDrift, type Drift } from '../../perception/calibration/drift.js';
import { publishDiagnostics, type DiagnosticEntry } from '../diagnostics.js';
import type { LiveParameters } from '../live-parameters.js';
import { pointMessage } from '../plan-message.js';
import type { Publish, RosNode } from '../rcl/node.js';
import { STATUS_TYPE } from '../status-message.js';
import { stampOf } from '../../harvest/scene/stamp.js';
import { toolMarkers } from '../view/markers.js';
import { jointStateOf, transformsOf, urdfOf } from '../view/robot-model.js';

/** In seconds: the shortest and the longest time between two reports. */
const [TICK, HEARTBEAT] = [0.05, 0.5];

const cameraDiagnosis = (drift: Drift, problem?: string): DiagnosticEntry => ({
  subject: 'camera drift',
  level: problem ? 'error' : 'ok',
  message: problem ?? (drift.sightings > 0 ? describeDrift(drift) : 'too few tips have been seen to tell'),
  values: { drift_mm: (MM_PER_METRE * drift.shift).toFixed(1), sightings: drift.sightings },
});

/** All that the bridge says about the arms, from the positions that the controllers report. */
export class Reports {
  private readonly publishStatus: Publish;
  private readonly publishJoints: Publish;
  private readonly publishTransforms: Publish;
  private readonly publishTools: Publish;
  private readonly publishDescription: Publish;
  private readonly diagnoseNow: () => void;
  private hasPlacedArms = false;
  private last = { state: '', text: '', time: -Infinity };

  constructor(
    private readonly node: RosNode,
    private readonly parameters: LiveParameters,
    private readonly job: HarvestJob,
  ) {
    this.publishStatus = node.publisher(STATUS_TYPE, 'status', { latched: true });
    this.publishJoints = node.publisher('sensor_msgs/JointState', 'joint_states', { depth: 10 });
    this.publishTransforms = node.publisher('tf2_msgs/TFMessage', '/tf', { depth: 100 });
    this.publishTools = node.publisher('visualization_msgs/MarkerArray', 'tool_markers', { latched: true });
    this.publishDescription = node.publisher('std_msgs/String', 'robot_description', { latched: true });
    this.diagnoseNow = publishDiagnostics(node, () => this.diagnoses());
    node.every(TICK, () => this.report());
  }

  private get framePrefix(): string {
    return this.node.namespace.slice(1);
  }

  /** Publishes the URDF once every arm has a transform: RViz shows a model without transforms as an error. */
  describeRobot(): void {
    if (this.hasPlacedArms) this.publishDescription({ data: urdfOf(this.parameters.current, this.framePrefix) });
  }

  /** A new state is reported at once, so that none is missed. Everything else waits for the next tick. */
  changed(): void {
    if (this.job.state !== this.last.state) this.report();
  }

  report(): void {
    const { node, parameters, last } = this;
    const status = this.job.status();
    const body = this.statusBody(status);
    const text = JSON.stringify(body);
    if (text === last.text && node.steady() - last.time < HEARTBEAT) return;
    this.last = { state: status.state, text, time: node.steady() };

    const stamp = node.stamp();
    const positions = status.arms.map(({ position }) => position);
    this.publishStatus({ header: { stamp, frame_id: parameters.current.frame_id }, ...body });
    this.publishJoints(jointStateOf(parameters.current, positions, stamp));
    this.publishTransforms(transformsOf(parameters.current, positions, stamp, this.framePrefix));
    this.publishTools(toolMarkers(parameters.current, positions, stampOf(0)));
    if (!this.hasPlacedArms && positions.every(Boolean)) {
      this.hasPlacedArms = true;
      this.describeRobot();
    }
    if (status.state === 'fault' && last.state !== 'fault') this.diagnoseNow();
  }

  private statusBody({ state, message, arms, cycle, waiting, cyclesFinished }: JobStatus): object {
    return {
      state,
      message,
      arms: arms.map((arm) => ({
        name: arm.name,
        connected: arm.connected,
        controller_state: arm.controllerState,
        position_known: arm.position !== null,
        position: pointMessage(arm.position),
        steps_done: arm.stepsDone,
        step_count: arm.stepCount,
        waiting_for: arm.waitingFor ?? '',
      })),
      plan_id: cycle?.id ?? '',
      picked: cycle?.picked ?? [],
      pick_count: cycle ? pickCountOf(cycle.plan) : 0,
      waiting_plan_id: waiting?.id ?? '',
      cycles_finished: cyclesFinished,
    };
  }

  private diagnoses(): DiagnosticEntry[] {
    const { state, cause, arms, cyclesFinished, drift } = this.job.status();
    const trouble = cause?.isRoutine ? undefined : cause?.text;
    const overall: DiagnosticEntry = {
      subject: 'cycle',
      level: state === 'fault' ? 'error' : trouble || state === 'stopped' ? 'warn' : 'ok',
      message: trouble || state,
      values: { state, cycles_finished: cyclesFinished },
    };
    return [
      overall,
      ...(drift ? [cameraDiagnosis(drift, this.job.cameraProblem)] : []),
      ...arms.map((arm) => this.armDiagnosis(arm)),
    ];
  }

  private armDiagnosis({
    name,
    connected,
    controllerState,
    position,
    stepsDone,
    stepCount,
  }: ArmStatus): DiagnosticEntry {
    return {
      subject: `arm ${name}`,
      level: !connected || /^alarm/i.test(controllerState) ? 'error' : position ? 'ok' : 'warn',
      message: !connected ? 'not connected' : position ? controllerState : `${controllerState}, position unknown`,
      hardware: this.parameters.current.arm[name].port,
      values: { position_m: position?.map((v) => v.toFixed(4)).join(' ') ?? '', steps: `${stepsDone}/${stepCount}` },
    };
  }
}
