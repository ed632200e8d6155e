interface Benchmark {
  /** In bench/, without `.ts`. A file that serves several benchmarks is given the name as its first argument. */
  readonly file: string;
  readonly about: string;
  /** Roughly, on two cores with the default options. */
  readonly takes: string;
  readonly needs?: string;
}

/** Every benchmark, by the name that `npm run bench -- NAME` takes. */
// prettier-ignore
export const BENCHMARKS: Record<string, Benchmark> = {
  row: { file: 'row', takes: '4 min', about: 'A row of leafy crop through the camera, two and four arms: harvest, strikes, rate and time' },
  retries: { file: 'row', takes: '6 min', about: 'The same row with one try at a flower, with looking again, and with retries on the spot' },
  'row-cost': { file: 'row', takes: '1 min', about: 'The CPU time and memory that simulating a row takes, at one and at ten times the length' },

  canopy: { file: 'perception', takes: '2 min', about: 'Flowers taken and heads struck at one station, with two tools, known buds and a trellis' },
  brush: { file: 'perception', takes: '2 min', about: 'Flowers taken against heads struck, for each brush_width' },
  station: { file: 'perception', takes: '1 min', about: 'The time from 30 frames and three depth images to a verified plan' },
  'perception-speed': { file: 'perception', takes: '20 s', about: 'The time to fuse frames and to clean a depth image' },
  calibration: { file: 'perception', takes: '3 min', about: 'The error left after calibrating from noisy pairs, with and without a depth error' },
  capture: { file: 'perception', takes: '30 s', about: 'Time and memory to plan from a 3840 x 2160 depth image' },
  world: { file: 'perception', takes: '10 min', needs: '--world FOLDER', about: 'A bare crop, grown and scored by an outside program' },

  cycles: { file: 'planner', takes: '30 s', about: "Cycle times of our solver against LTSACO's and against the lower bound" },
  arms: { file: 'planner', takes: '10 s', about: 'Cycle times with one, two and four arms' },
  breakdown: { file: 'planner', takes: '10 s', about: "Where the arms' time goes in a cycle" },
  gantry: { file: 'planner', takes: '2 min', about: 'What planning for a slow axis gains' },
  safety: { file: 'planner', takes: '1 min', about: 'Faults in plans, over every field, robot, trajectory and solver' },
  speed: { file: 'planner', takes: '1 min', about: 'Planning time and memory, from 73 to 5,000 flowers' },
  minmax: { file: 'planner', takes: '40 s', about: 'solveMinMax against a long search, or with --tsplib against the best known routes' },
  ltsaco: { file: 'ltsaco', takes: '30 s', about: 'The running time of our LTSACO on large fields' },
  paper: { file: 'paper/main', takes: '5 min', about: "The paper's experiments, as npm run experiments. It rewrites docs/paper.md" },

  control: { file: 'control', takes: '5 min', needs: 'python3', about: 'The time that streaming adds to a cycle, and the delay from a stop to the hold byte' },
  faults: { file: 'faults', takes: '30 min', about: 'Random faults in 20,000 cycles on simulated controllers: breaches, hangs and wrong logs' },
  'row-faults': { file: 'row-faults', takes: '15 min', about: 'The same for whole rows, with faults of the base, the camera and the tools' },
  base: { file: 'base', takes: '2 min', about: 'False stops from noisy odometry, and how soon a base that drives off stops the arms' },
  'pick-monitor': { file: 'pick-monitor', takes: '20 s', about: 'False alarms and delays of harvest.stop_on_failures' },

  operator: { file: 'operator', takes: '10 min', needs: 'Chromium', about: "With ten operator's pages open: the delay from a press of Stop to the ports, and memory over an hour" },
  readers: { file: 'readers', takes: '2 min', needs: '250 MB of disk', about: 'Time and memory to read large point files, and to refuse those that are too large' },
  'season-log': { file: 'season-log', takes: '5 min', needs: '3.5 GB of disk', about: "Time and memory of report and recover on a season's harvest log" },

  ros: { file: 'planner', takes: '2 min', needs: 'ROS 2', about: 'The delay from a cloud of flowers to its paths; skipped unless ROS is sourced' },
  'ros-latency': { file: 'ros', takes: '15 min', needs: 'ROS 2', about: 'That delay, and those of depth images, of bridge/stop and of a moving base' },
  'ros-soak': { file: 'ros-soak', takes: '12 min', needs: 'ROS 2', about: 'Memory and backlog of both nodes under 30 Hz of flowers and depth' },
};

export const namesIn = (file: string) => Object.keys(BENCHMARKS).filter((name) => BENCHMARKS[name].file === file);

export function lineOf(name: string) {
  const { about, takes, needs } = BENCHMARKS[name];
  return `  ${name.padEnd(17)}${takes.padStart(6)}  ${about}${needs ? `. Needs ${needs}` : ''}`;
}
