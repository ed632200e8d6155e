import { quoted } from '../../model/text.js';
import type { Parameters } from '../../parameters/index.js';
import type { ClassLabel } from './sighting.js';

const [MOST_CLASSES, SHOWN_CLASSES] = [1000, 5];
/** Low scores are reported only for a frame with this many detections. Fewer may just be false positives. */
const CROWD = 5;

/** Notices a detector none of whose detections has ever counted as a ripe flower. */
export class ClassWatch {
  private readonly bestScores = new Map<string, number>();

  note(labels: readonly ClassLabel[]): void {
    const { bestScores } = this;
    for (const { name, score } of labels)
      if (bestScores.has(name) || bestScores.size < MOST_CLASSES)
        bestScores.set(name, Math.max(score || 0, bestScores.get(name) ?? 0));
  }

  /** `labels` are those of a frame that has no ripe flower. */
  problemWith(labels: readonly ClassLabel[], parameters: Parameters): string | undefined {
    const { 'detections.classes': classes, 'detections.min_score': least } = parameters;
    const scores = [...this.bestScores].flatMap(([name, score]) =>
      classes.includes('*') || classes.includes(name) ? [score] : [],
    );
    const listed = (names: readonly string[]): string => names.slice(0, SHOWN_CLASSES).map(quoted).join(', ');
    if (scores.length === 0 && labels.length > 0)
      return `no detection so far is of detections.classes = [${listed(classes)}]; the detector's are ${listed([...this.bestScores.keys()])}`;
    if (labels.length >= CROWD && scores.every((score) => score < Math.fround(least)))
      return `no detection so far reaches detections.min_score = ${least}; the best has ${Math.max(...scores).toFixed(2)}`;
    return undefined;
  }
}
