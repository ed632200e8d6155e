import { existsSync } from 'node:fs';
import type { Machine } from '../../control/api.js';
import { readRecords } from '../../control/log/reader.js';
import { logPathOf } from '../../control/log/writer.js';
import type { Cycle } from '../../harvest/dispatch/api.js';
import { FlowerMemory, type Remembered } from '../../harvest/memory.js';
import { nextDrive } from '../../harvest/next-drive.js';
import { StationAccount } from '../../harvest/station-account.js';
import { picksOf, type Field, type Plan } from '../../model/plan.js';
import { IDENTITY, type Transform } from '../../model/rigid-transform.js';
import { groupBy } from '../../model/statistics.js';
import { remembersFlowers } from '../../parameters/declarations/row.js';
import type { Parameters } from '../../parameters/index.js';
import { isSimulated } from '../../parameters/values/port-address.js';
import { pointMessage } from '../plan-message.js';
import type { Publish, RosNode } from '../rcl/node.js';

/** The log's times are the wall's, whatever use_sim_time says. */
const wallTime = (): number => Date.now() / 1000;

/** One station, from its first look to its report. */
export interface Station {
  readonly account: StationAccount;
  passes: number;
  seconds: number;
}

/** What the bridge knows of the row: which flowers it has tried, and how the present station is going. */
export class Row {
  station?: Station;
  private readonly memory: FlowerMemory;
  private readonly publishReport: Publish;
  private flowers: (Remembered | undefined)[] = [];

  /** `pose` takes the robot frame to the odometry frame. */
  constructor(
    private readonly node: RosNode,
    machine: Machine,
    private readonly parameters: () => Parameters,
    private readonly pose: () => Transform | undefined,
  ) {
    this.memory = new FlowerMemory(parameters);
    this.publishReport = node.publisher('safflower_picker/StopReport', 'stop_report', { latched: true });
    machine.on('attempt', ({ event, index }) => {
      const flower = this.flowers[index];
      if (event !== 'started') this.station?.account.noteEnd(index, event);
      else if (flower) this.memory.noteAttempt(flower, wallTime());
      if (flower && event === 'picked') flower.isPicked = true;
    });
  }

  /** The harvest log is the memory that outlives the bridge. */
  recall(): void {
    const parameters = this.parameters();
    const path = logPathOf(parameters);
    if (!parameters.odom_topic || !path || !existsSync(path)) return;
    const since = wallTime() - parameters['harvest.regrow_after'];
    const records = readRecords(path, (text) => this.node.log('warn', text)).filter(
      ({ time, simulated }) => simulated === isSimulated(parameters) && Date.parse(time ?? '') / 1000 > since,
    );
    for (const cycle of groupBy(records, (record) => record.cycle).values()) {
      const { base, time = '' } = cycle[0];
      const started = cycle.filter(({ event }) => event === 'started');
      if (!base) continue;
      this.memory
        .see(
          started.map(({ position }) => position ?? null),
          base,
          Date.parse(time) / 1000,
        )
        .forEach((flower, k) => {
          if (!flower) return;
          this.memory.noteAttempt(flower, Date.parse(started[k].time ?? '') / 1000);
          flower.isPicked ||= cycle.some(({ event, index }) => event === 'picked' && index === started[k].index);
        });
    }
  }

  /** The plan's field with the flowers withheld that are not to be tried again, if it picks any of those. */
  screened({ field, arms }: Plan): Field | undefined {
    const parameters = this.parameters();
    if (!field || !remembersFlowers(parameters)) return undefined;
    const pose = this.pose() ?? IDENTITY;
    const known = this.memory.recognise(field.points, pose, wallTime());
    const spent = arms.flatMap(picksOf).flatMap((index) => {
      const reason = known[index] && this.memory.reasonToLeave(known[index], pose);
      return reason ? [{ index, reason }] : [];
    });
    return spent.length > 0 ? { ...field, withheld: [...(field.withheld ?? []), ...spent] } : undefined;
  }

  open(): Station {
    return (this.station = { account: new StationAccount(), passes: 0, seconds: 0 });
  }

  /** Takes in the look that a plan came from. */
  see(plan: Plan, willRun = true): void {
    const points = remembersFlowers(this.parameters()) ? (plan.field?.points ?? []) : [];
    this.flowers = this.memory.see(points, this.pose() ?? IDENTITY, wallTime());
    this.station?.account.see(plan, this.flowers, willRun);
  }

  /** A cycle that no goal asked for is a station of its own. */
  follow({ plan, done }: Cycle): void {
    const [isAlone, station] = [!this.station, this.station ?? this.open()];
    this.see(plan);
    station.passes++;
    this.node.guarded('stop_report', async () => {
      const { outcome, seconds } = await done;
      station.seconds += seconds;
      if (isAlone) this.close(outcome === 'finished');
    });
  }

  close(isWhole: boolean): void {
    const { station, node } = this;
    const parameters = this.parameters();
    this.station = undefined;
    // With no odometry, the next station's flowers would be taken for this one's.
    if (!parameters.odom_topic) this.memory.clear();
    if (!station || station.passes === 0) return;
    const tally = station.account.tally();
    const { distance, rate } = nextDrive(tally, station.seconds, parameters);
    this.publishReport({
      ...tally,
      header: { stamp: node.stamp(), frame_id: parameters.frame_id },
      points: tally.points.map(pointMessage),
      passes: station.passes,
      cycle_time: station.seconds,
      next_drive: isWhole ? distance : 0,
      flowers_per_hour: rate,
    });
  }
}
