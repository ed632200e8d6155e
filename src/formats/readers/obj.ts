import type { PointFormat } from './format.js';
import { atLine, lineError, linesOf, wordsOf } from './lines.js';
import { MESH_NOTE, numberAt } from './records.js';
import { heedRemark } from './statements.js';
import { watchRows } from './watch.js';

const RECORD = /^\s*(#|$|(v[ntp]?|[flpogs]|mtllib|usemtl)(\s|$))/;

/** Wavefront OBJ. Only its `v` lines are points. */
export const OBJ: PointFormat = {
  recognises: (start) =>
    /^[ \t]*v[ntp]?[ \t]+[-+.\d]/m.test(start) &&
    start
      .split('\n')
      .slice(0, -1)
      .every((line) => RECORD.test(line)),

  read(file, intake) {
    intake.columns.requireNone('an OBJ file');
    intake.expectPoints();
    intake.scoreIndex([]);
    let isMesh = false;
    for (const line of linesOf(file.text())) {
      const words = wordsOf(line.text);
      if (!RECORD.test(line.text)) throw lineError(line.number, 'it is no vertex, normal or face of an OBJ file');
      if (words[0].startsWith('#')) atLine(line.number, () => heedRemark(line.text, intake));
      isMesh ||= words[0] === 'f';
      if (words[0] !== 'v') continue;
      if (words.length < 4) throw lineError(line.number, 'a vertex needs the three numbers x, y and z');
      intake.add(numberAt(words, 1, line), numberAt(words, 2, line), numberAt(words, 3, line));
    }
    if (isMesh) intake.note(MESH_NOTE);
  },

  watch: watchRows(/[^veE.+-]/),
};
