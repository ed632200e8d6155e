import { one } from '../../report/page/dom.js';
import type { ChecklistItem, Headline, Health, PageStatus, HarvestCount } from '../status.js';
import { Controls } from './controls.js';
import { element, write } from './elements.js';
import { ask, followStatus, Refusal } from './link.js';
import { LivePicture } from './picture.js';

const SIGNS: Record<Health, string> = { ok: '✓', unknown: '?', fault: '!', unused: '–' };

const [controls, picture] = [new Controls(), new LivePicture()];

const count = (value: number): string => Math.round(value).toLocaleString('en-US');

function ago(age: number): string {
  if (age < 1) return 'just now';
  return age < 120 ? `${Math.round(age)} s ago` : `${Math.round(age / 60)} min ago`;
}

function showHeadline({ word, sentence, tone }: Headline, isLive: boolean): void {
  document.title = `${word} – Picker`;
  document.body.className = isLive ? tone : 'is-lost';
  write('#word', word);
  write('#sentence', sentence);
}

function showTally(id: string, { arms, perHour }: HarvestCount): void {
  write(`#${id} .flowers`, count(arms.reduce((sum, { harvested }) => sum + harvested, 0)));
  write(`#${id} .rate`, perHour === undefined ? '–' : count(perHour));
  const rows = (picture.scene?.data.gantry.arms ?? []).map(({ name, colour }) => {
    const { harvested = 0, failed = 0 } = arms.find((arm) => arm.name === name) ?? {};
    const label = element('span', 'arm', name);
    label.style.setProperty('--colour', colour);
    return element('tr', '', ...[label, count(harvested), count(failed)].map((cell) => element('td', '', cell)));
  });
  one(`#${id} tbody`).replaceChildren(...rows);
}

function showChecklist(items: readonly ChecklistItem[]): void {
  const rows = items.map(({ name, health, text, age }) => {
    const sign = Object.assign(element('i', '', SIGNS[health]), { role: 'img', ariaLabel: health });
    const note = [text, age !== undefined && ago(age)].filter(Boolean).join(', ');
    return element('li', health, sign, element('b', '', name), element('span', '', note));
  });
  one('#checklist ul').replaceChildren(...(rows.length > 0 ? rows : [element('li', '', 'Nothing is known.')]));
  // Repeat the first fault in the header, since the checklist may be scrolled out of view.
  const [fault] = items.filter(
    ({ health, text }) => health === 'fault' && !one('#sentence').textContent?.includes(text),
  );
  write('#warning', fault ? `${fault.name}: ${fault.text}` : '');
}

function show(status: PageStatus): void {
  const { headline, offered, live, today } = status;
  showHeadline(headline, live !== undefined);
  controls.offer(offered, status.time);
  showChecklist(live?.checklist ?? []);
  showTally('today', today);
  if (live) {
    showTally('station', live.station);
    write('#station h2', live.station.isOver ? 'Last station' : 'This station');
  }
  picture.show(status);
  one<HTMLButtonElement>('#save').disabled = !picture.scene?.planId;
}

function lose(why: Headline): void {
  showHeadline(why, false);
  controls.offer([]);
  showChecklist([]);
  write('#flower', 'This picture is not live.');
}

function onPress(selector: string, act: () => Promise<void>): void {
  const complain = (error: unknown): void =>
    controls.reply(`That did not work: ${error instanceof Refusal ? error.message : 'the robot did not answer'}.`);
  one(selector).addEventListener('click', () => void act().catch(complain));
}

onPress('#save', async () => {
  const href = URL.createObjectURL(await (await ask('station')).blob());
  const download = `station-${new Date().toLocaleString('sv-SE').replace(/\D/g, '-')}.json`;
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});

// Show the report in a frame on this page, so that Stop stays in view.
onPress('#open-report', async () => {
  const frame = one<HTMLIFrameElement>('#report');
  if (frame.hidden) frame.srcdoc = await (await ask('report')).text();
  frame.hidden = !frame.hidden;
  one('#open-report').ariaExpanded = String(!frame.hidden);
  frame.scrollIntoView({ block: 'center' });
});

void followStatus(show, lose);
