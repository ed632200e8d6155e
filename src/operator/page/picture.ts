import { groupBy } from '../../model/statistics.js';
import { momentOf } from '../../report/moment.js';
import { one } from '../../report/page/dom.js';
import { Stage } from '../../report/page/stage.js';
import { isPickedElsewhere, type SkippedFlower } from '../../report/scene/flowers.js';
import { describeBlocker, EXPLANATIONS } from '../../report/wording.js';
import type { PageScene, PageStatus } from '../status.js';
import { write } from './elements.js';
import { ask } from './link.js';

/** In pixels: how far from a flower a finger may land. */
const FINGER = 32;

function reasonFor(flower: SkippedFlower): string {
  const why = describeBlocker(flower) || EXPLANATIONS.get(flower.reason);
  return `Point ${flower.index} is skipped as ${flower.reason}${why ? `: ${why}` : ''}.`;
}

/** The report's map and 3-D view, moved by the arms' real positions. */
export class LivePicture {
  scene?: PageScene;
  private stage?: Stage;
  private isLoading = false;
  private shown = '';
  private tapped?: SkippedFlower;

  constructor() {
    one('#view').addEventListener('click', (event) => this.tap(event));
  }

  show({ sceneId, live }: PageStatus): void {
    if (sceneId && sceneId !== this.scene?.sceneId && !this.isLoading) void this.load();
    const { scene, stage } = this;
    const isCurrent = live !== undefined && live.planId === scene?.planId;
    const isPlaced = live?.arms.every(({ position }) => position);
    one('#view').classList.toggle('is-stale', !isCurrent || !isPlaced);
    if (!scene || !isCurrent) return write('#flower', 'This picture is not live.');
    write('#flower', isPlaced ? this.caption(scene) : "An arm's position is unknown, so this picture may be wrong.");

    const now = JSON.stringify([scene.sceneId, live.arms]);
    if (now === this.shown) return;
    this.shown = now;
    const moments = scene.data.arms.map((arm, index) => {
      const { position, done } = live.arms[index];
      const planned = momentOf(arm, arm.flowers[done - 1]?.pickedAt ?? 0);
      return { ...planned, position: position ?? planned.position, picked: done };
    });
    stage?.show(moments);
  }

  private caption({ planId, data }: PageScene): string {
    if (this.tapped) return reasonFor(this.tapped);
    if (!planId) return 'No flowers are planned yet.';
    const skipped = data.skipped.filter((flower) => !isPickedElsewhere(flower));
    const reasons = [...groupBy(skipped, ({ reason }) => reason)].map(([reason, own]) => `${own.length} ${reason}`);
    return skipped.length > 0 ? `${reasons.join(', ')}. Tap a × to see why.` : 'No flower is skipped.';
  }

  private async load(): Promise<void> {
    this.isLoading = true;
    // If the request fails, the next status triggers another.
    const scene = await ask('scene', 'GET', 30_000)
      .then((response) => response.json() as Promise<PageScene>)
      .catch(() => undefined);
    this.isLoading = false;
    if (!scene) return;
    [this.scene, this.tapped] = [scene, undefined];
    // Safe as innerHTML: the server escapes all text in the map, and the page's CSP lets no script in it run.
    one('#plan').innerHTML = scene.map;
    if (this.stage) this.stage.load(scene.data);
    else {
      const stage = (this.stage = new Stage(scene.data));
      // Build the 3-D view only on request: while a phone builds it, the page cannot react to Stop.
      one('#in-3d').addEventListener('change', () => stage.addView(), { once: true });
      one('#view-controls').hidden = false;
    }
  }

  private tap({ target, clientX, clientY }: MouseEvent): void {
    const { scene, stage } = this;
    if (!scene || !stage) return;
    let least = FINGER;
    this.tapped = undefined;
    for (const flower of scene.data.skipped) {
      const [x, y] =
        flower.position && !isPickedElsewhere(flower) ? stage.pixelOf(flower.position, target as Element) : [];
      const away = Math.hypot(Number(x) - clientX, Number(y) - clientY);
      if (away < least) [least, this.tapped] = [away, flower];
    }
    document.querySelector('#tapped')?.remove();
    const at = this.tapped?.position;
    const ring =
      at && `<circle id="tapped" cx="${Number(at[0])}" cy="${Number(at[1])}" r="${1.3 * scene.data.headSize}"/>`;
    if (ring) one('#map g').insertAdjacentHTML('beforeend', ring);
  }
}
