import { describe, expect, it } from 'vitest';
import { transformPoint } from '../../src/model/rigid-transform.js';
import { TransformBuffer } from '../../src/tf/buffer.js';
import { aboutZ, stampAt, stamped } from './clouds.js';

function bufferOf(dynamic, fixed = []) {
  const buffer = new TransformBuffer();
  for (const transform of fixed) buffer.add(transform, true);
  for (const transform of dynamic) buffer.add(transform);
  return buffer;
}

const near = (point) => point.map((value) => expect.closeTo(value, 9));
const moved = (buffer, target, source, seconds, point = [1, 0, 0]) =>
  transformPoint(buffer.lookup(target, source, stampAt(seconds)), point);
const failure = (cause: RegExp, notYet: boolean) =>
  expect.objectContaining({ message: expect.stringMatching(cause), notYet });
const slide = (seconds: number, x: number) => stamped('base', 'camera', seconds, [x, 0, 0]);

describe('TransformBuffer', () => {
  it('follows a chain up one branch and down another, at any time if it is static', () => {
    const buffer = bufferOf(
      [],
      [
        stamped('base', 'mast', 5, [0, 0, 2], aboutZ(90)),
        stamped('/mast', 'camera', 5, [1, 0, 0], [1, 0, 0, 0]),
        stamped('base', 'rail', 5, [0, 1, 0], aboutZ(180)),
      ],
    );
    expect(moved(buffer, 'base', 'camera', 900, [1, 2, 3])).toEqual(near([2, 2, -1]));
    expect(moved(buffer, 'rail', '/camera', 1, [1, 2, 3])).toEqual(near([-2, -1, -1]));
    expect(moved(buffer, 'camera', 'rail', 1, [-2, -1, -1])).toEqual(near([1, 2, 3]));
    expect(moved(buffer, 'unheard', 'unheard', 1)).toEqual([1, 0, 0]);
  });

  it.each([1, -1])('interpolates at an even rate, the short way round, with quaternion sign %d', (sign) => {
    const end = aboutZ(120).map((value) => value * sign);
    const buffer = bufferOf([stamped('base', 'camera', 12, [4, 0, 0], end), slide(10, 0)]);
    expect(moved(buffer, 'base', 'camera', 10.5)).toEqual(near([1 + Math.sqrt(3) / 2, 0.5, 0]));
  });

  it("tells stamps a nanosecond apart at today's date", () => {
    const at = (nanosec: number) => ({ sec: 1_800_000_000, nanosec });
    const buffer = bufferOf([0, 4].map((k) => ({ ...slide(0, k), header: { frame_id: 'base', stamp: at(k) } })));
    expect(buffer.lookup('base', 'camera', at(1)).translation).toEqual([1, 0, 0]);
  });

  it('takes a zero stamp for the latest time that all links have', () => {
    const buffer = bufferOf([
      slide(1, 0),
      slide(5, 4),
      stamped('camera', 'lens', 3, [0, 1, 0]),
      stamped('map', 'base', 1, [9, 9, 9]),
    ]);
    expect(moved(buffer, 'base', 'lens', 0)).toEqual(near([3, 1, 0]));
  });

  it('names both frames, and tells not yet from never', () => {
    const buffer = bufferOf([slide(10, 0), slide(11, 1), stamped('moon', 'rover', 10, [0, 0, 0])]);
    const lookUp = (source: string, seconds: number) => () => moved(buffer, 'base', source, seconds);
    expect(lookUp('camera', 11.5)).toThrow(failure(/from "camera" to "base": .* 0.5 s too old/, true));
    expect(lookUp('camera', 8)).toThrow(failure(/from "camera" to "base": .* 2 s too late/, false));
    expect(lookUp('kamera', 10)).toThrow(failure(/from "kamera" to "base": .*named "kamera"/, true));
    expect(lookUp('rover', 10)).toThrow(failure(/from "rover" to "base": .*separate trees/, true));
    expect(lookUp('', 10)).toThrow(failure(/from "" to "base"/, false));
  });

  it('is not troubled by a gap above the two frames', () => {
    const buffer = bufferOf([slide(10, 0), slide(11, 1), stamped('odom', 'base', 15, [0, 0, 0])]);
    expect(moved(buffer, 'base', 'camera', 11)).toEqual(near([2, 0, 0]));
    expect(() => moved(buffer, 'base', 'camera', 12)).toThrow(failure(/"camera" is 1 s too old/, true));
  });

  it('forgets old history, and old frames beyond its limit', () => {
    const buffer = bufferOf(Array.from({ length: 100 }, (_, k) => slide(k + 1, k)));
    expect(moved(buffer, 'base', 'camera', 90)).toEqual(near([90, 0, 0]));
    expect(() => moved(buffer, 'base', 'camera', 89)).toThrow(failure(/too late/, false));
    for (let k = 0; k < 2001; k++) buffer.add(stamped('base', `flower_${k}`, 200 + k, [0, 0, 0]));
    expect(() => moved(buffer, 'base', 'flower_0', 200)).toThrow(/named "flower_0"/);
    expect(moved(buffer, 'base', 'flower_1', 201)).toEqual([1, 0, 0]);
  });

  it('drops a sample that is older than its history, and keeps static transforms when it is cleared', () => {
    const buffer = bufferOf([slide(99, 49), slide(100, 50)], [stamped('camera', 'lens', 0, [0, 1, 0])]);
    const before = moved(buffer, 'base', 'lens', 99.5);
    expect(() => buffer.add(slide(1, 1))).toThrow(/99 s older than the newest/);
    expect(moved(buffer, 'base', 'lens', 99.5)).toEqual(before);
    buffer.clear();
    expect(() => moved(buffer, 'base', 'lens', 1)).toThrow(/named "base"/);
    expect(moved(buffer, 'camera', 'lens', 1)).toEqual([1, 1, 0]);
  });

  it('refuses senseless transforms, and survives a loop', () => {
    const buffer = bufferOf([], [stamped('a', 'b', 0, [0, 0, 0]), stamped('b', 'a', 0, [0, 0, 0])]);
    expect(() => buffer.add(stamped('a', 'c', 1, [NaN, 0, 0]))).toThrow(/NaN/);
    expect(() => buffer.add(stamped('a', 'c', 1, [0, 0, 0], [0, 0, 0, 0]))).toThrow(/unit quaternion/);
    expect(() => buffer.add(stamped('c', 'c', 1, [0, 0, 0]))).toThrow(/two different/);
    expect(() => moved(buffer, 'c', 'a', 1)).toThrow(/named "c"/);
    expect(() => buffer.add(stamped('a', 'd', 1, [0, 0, 0], [0, 0, 0, 2]))).toThrow();
    expect(() => moved(buffer, 'a', 'd', 1)).toThrow(/not a unit quaternion; so/);
  });
});
