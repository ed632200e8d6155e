import { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { parseJson } from '../json.js';
import { fromCorner, type BoxLabels } from './boxes.js';
import { NUMBER } from './number.js';

const ID = z.union([z.number(), z.string()], 'expected a number or a name').transform(String);
const SIZE = NUMBER.pipe(z.number().nonnegative());
const ANNOTATIONS = z.array(
  z.object({
    image_id: ID.default(''),
    category_id: ID.optional(),
    bbox: z.tuple([NUMBER, NUMBER, SIZE, SIZE], 'expected [left, top, width, height]'),
    score: NUMBER.nullish(),
    iscrowd: z.coerce.number().optional(),
  }),
);
const DATA_SET = z.object({
  annotations: ANNOTATIONS,
  images: z
    .array(z.object({ id: ID, file_name: z.string().optional(), width: SIZE.optional(), height: SIZE.optional() }))
    .default([]),
  categories: z.array(z.object({ id: ID, name: z.string() })).default([]),
});

/** A data set's annotations, or a detector's results, which are a bare list of them. */
export function readCoco(text: string): BoxLabels {
  const document = parseJson(text);
  const { data, error } = DATA_SET.safeParse(Array.isArray(document) ? { annotations: document } : document);
  if (!data) {
    const [{ path, message }] = error.issues;
    throw new InputError(`it is not COCO: ${path.join('.')}: ${message.replace(/^Invalid input: /, '')}`);
  }
  const names = new Map(data.categories.map(({ id, name }) => [id, [name]]));
  const labels = data.annotations.map(({ image_id, category_id: id, bbox, score, iscrowd }) => ({
    box: fromCorner(bbox),
    classes: id === undefined ? [] : [id, ...(names.get(id) ?? [])],
    // A crowd is one box round many flowers, so its centre is not a picking point.
    score: iscrowd ? -Infinity : (score ?? undefined),
    picture: image_id,
  }));
  const listed = data.images.map(({ id, file_name, ...size }) => ({ name: id, fileName: file_name, ...size }));
  const used = [...new Set(labels.map(({ picture }) => picture))];
  const known = new Set(listed.map(({ name }) => name));
  const unlisted = used.filter((name) => !known.has(name)).map((name) => ({ name }));
  return { format: 'COCO', labels, isNormalised: false, pictures: [...listed, ...unlisted] };
}
