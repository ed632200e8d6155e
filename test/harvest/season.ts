import { seededRandom } from '../../src/model/random.js';

const [PICKS, STATIONS_A_ROW, ROWS, STATIONS_A_DAY] = [40, 25, 30, 280];

/** The records of a field that is driven up one row and down the next. Its rows lie `heading` off the odometry's y. */
export function* seasonRecords(picks: number, heading = 0) {
  const random = seededRandom(1);
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  for (let station = 0; station * PICKS < picks; station++) {
    const [row, place] = [Math.floor(station / STATIONS_A_ROW), station % STATIONS_A_ROW];
    const [x, y] = [1.6 * (row % ROWS), 1.2 * (row % 2 ? STATIONS_A_ROW - 1 - place : place)];
    const base = {
      translation: [+(x * cos - y * sin).toFixed(4), +(x * sin + y * cos).toFixed(4), 0],
      rotation: [0, 0, Math.sin(heading / 2), Math.cos(heading / 2)],
    };
    const began = Date.UTC(2026, 5, 1 + Math.floor(station / STATIONS_A_DAY), 6, 0, 120 * (station % STATIONS_A_DAY));
    const [plan, cycle] = [station.toString(16).padStart(16, 'f'), `cycle-${station}`.padEnd(36, '-')];
    const record = (event: string, elapsed: number, more = {}) => {
      const time = new Date(began + 1000 * elapsed).toISOString();
      return { format: 2, time, event, plan, cycle, ...more, simulated: false, elapsed, base };
    };
    yield record('cycle_started', 0, { drift: 0.008 * (1 - Math.exp(-(station % STATIONS_A_DAY) / 40)) });
    for (let index = 0; index < PICKS; index++) {
      const position = [1.2 * random(), 1.2 * random(), 0.7].map((metres) => +metres.toFixed(4));
      const pick = { arm: index % 2 ? 'left' : 'right', index, position, retry: false };
      yield record('started', 2.5 * index + 2, pick);
      yield record(random() < 0.08 ? 'failed' : 'picked', 2.5 * index + 4, pick);
    }
    yield record('cycle_ended', 108);
  }
}
