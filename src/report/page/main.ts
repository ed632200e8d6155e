import type { ReportData } from '../data.js';
import { momentOf, type Moment } from '../moment.js';
import { describeActivity } from '../wording.js';
import { all, one } from './dom.js';
import { Player } from './player.js';
import { View } from './view.js';

const data = JSON.parse(one('#report-data').textContent ?? '') as ReportData;
const [doing, done, tools] = [all('.doing'), all('.done'), all<SVGElement>('#map .tool')];
const heads = all<SVGElement>('#map [data-picked-at]');
let view: View | undefined;
let now = 0;

function showOnMap(moments: readonly Moment[]): void {
  moments.forEach(({ position: [x, y] }, arm) => {
    tools[arm].setAttribute('transform', `translate(${x} 0)`);
    one('circle', tools[arm]).setAttribute('cy', String(y));
  });
  for (const head of heads) head.classList.toggle('picked', Number(head.dataset.pickedAt) <= now);
}

function show(time: number): void {
  now = time;
  const moments = data.arms.map((arm) => momentOf(arm, time));
  moments.forEach(({ activity, picked }, arm) => {
    doing[arm].textContent = describeActivity(activity);
    doing[arm].classList.toggle('is-waiting', activity?.kind === 'wait');
    done[arm].textContent = `${picked}/${data.arms[arm].flowers.length}`;
  });
  view?.show(moments);
  showOnMap(moments);
}

function use(next: View | undefined, note: string): void {
  view = next;
  one('#view').classList.toggle('is-3d', Boolean(view));
  one('#view-controls').hidden = !view;
  one('#view-note').textContent = note;
  show(now);
}

const player = new Player(data.cycleTime, show);
const canvas = document.createElement('canvas');
const context = canvas.getContext('webgl2', { antialias: true, alpha: true });
if (context) {
  const created = new View(data, canvas, context, () => player.toggle());
  const useView = (): void =>
    use(created, 'Drag or press the arrow keys to turn. Zoom with + and −, or click and scroll.');
  canvas.addEventListener('webglcontextlost', () =>
    use(undefined, 'WebGL has stopped, so this is the plan from above.'),
  );
  canvas.addEventListener('webglcontextrestored', useView);
  useView();
} else use(undefined, 'This browser has no WebGL 2 for the 3-D view, so this is the plan from above.');
