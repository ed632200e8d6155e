import { clamp } from '../../model/geometry.js';
import { seconds } from '../wording.js';
import { all, hasModifier, one } from './dom.js';

/** The clock of the page, and everything that sets it. */
export class Player {
  private readonly button = one<HTMLButtonElement>('#play');
  private readonly slider = one<HTMLInputElement>('#time');
  private readonly speed = one<HTMLSelectElement>('#speed');
  private time = 0;
  private frame?: number;

  constructor(
    private readonly end: number,
    private readonly show: (time: number) => void,
  ) {
    this.seek(0);
    if (end === 0) return;
    for (const control of [this.button, this.slider, this.speed]) control.disabled = false;
    this.button.addEventListener('click', () => this.toggle());
    this.slider.addEventListener('input', () => this.seek(this.slider.valueAsNumber));
    this.slider.addEventListener('keydown', (event) => this.onKey(event));
    for (const track of all('.track')) this.scrubWith(track);
    one('main').addEventListener('click', ({ target }) => {
      const time = target instanceof HTMLElement ? target.dataset.time : undefined;
      if (time === undefined) return;
      this.pause();
      this.seek(Number(time));
      one('.player').scrollIntoView({ block: 'nearest' });
    });
  }

  toggle(): void {
    if (this.frame !== undefined || this.end === 0) return this.pause();
    if (this.time >= this.end) this.seek(0);
    this.button.textContent = 'Pause';
    let last = performance.now();
    const advance = (): void => {
      const now = performance.now();
      // Cap the step at one real second: a hidden tab gets no frames, and should resume where it was.
      this.seek(this.time + Math.min(1, (now - last) / 1000) * Number(this.speed.value));
      last = now;
      if (this.time < this.end) this.frame = requestAnimationFrame(advance);
      else this.pause();
    };
    this.frame = requestAnimationFrame(advance);
  }

  private pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.button.textContent = 'Play';
  }

  private seek(time: number): void {
    this.time = clamp(time, 0, this.end);
    this.slider.valueAsNumber = this.time;
    this.slider.setAttribute('aria-valuetext', `${seconds(this.time)} of ${seconds(this.end)}`);
    one('#clock').textContent = seconds(this.time);
    one('#timeline').style.setProperty('--progress', `${(100 * this.time) / (this.end || 1)}%`);
    this.show(this.time);
  }

  private onKey(event: KeyboardEvent): void {
    const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (hasModifier(event) || (!direction && event.key !== ' ')) return;
    event.preventDefault();
    if (direction) this.seek(this.time + direction * (event.shiftKey ? 0.1 : 1));
    else this.toggle();
  }

  private scrubWith(track: HTMLElement): void {
    const follow = ({ pointerId, clientX }: PointerEvent): void => {
      const { left, width } = track.getBoundingClientRect();
      if (track.hasPointerCapture(pointerId)) this.seek(((clientX - left) / width) * this.end);
    };
    track.addEventListener('pointermove', follow);
    track.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      track.setPointerCapture(event.pointerId);
      follow(event);
    });
  }
}
