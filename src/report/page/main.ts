import type { ReportData } from '../data.js';
import { momentOf } from '../moment.js';
import { describeActivity } from '../wording.js';
import { all, one } from './dom.js';
import { Player } from './player.js';
import { Stage } from './stage.js';

const data = JSON.parse(one('#report-data').textContent ?? '') as ReportData;
const [doing, done] = [all('.doing'), all('.done')];

function tell(lack?: string): void {
  one('#view-note').textContent = lack
    ? `${lack}, so this is the plan from above.`
    : 'Drag or press the arrow keys to turn. Zoom with + and −, or click and scroll.';
}

function show(time: number): void {
  const moments = data.arms.map((arm) => momentOf(arm, time));
  moments.forEach(({ activity, picked }, arm) => {
    doing[arm].textContent = describeActivity(activity);
    doing[arm].classList.toggle('is-waiting', activity?.kind === 'wait');
    done[arm].textContent = `${picked}/${data.arms[arm].flowers.length}`;
  });
  stage.show(moments);
}

const stage = new Stage(data);
stage.addView(tell, () => player.toggle());
const player = new Player(data.cycleTime, show);
