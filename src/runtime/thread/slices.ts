// Copying a large value to another thread in one go would delay a stop. This cuts any value, whatever its members.

/** So many values take about a millisecond to copy. */
const SLICE_SIZE = 4000;

type Path = readonly (string | number)[];

/** The next items of the list at `path`. */
export interface Slice {
  readonly path: Path;
  readonly items: readonly unknown[];
}

const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** How many values this holds. Counting ends once there are over `limit`. */
function sizeOf(value: unknown, limit = SLICE_SIZE): number {
  let size = 1;
  for (const member of Array.isArray(value) ? value : isRecord(value) ? Object.values(value) : []) {
    if (size > limit) break;
    size += sizeOf(member, limit - size);
  }
  return size;
}

/** The value with its long lists emptied. Their slices are added to `later`. */
function shellOf(value: unknown, path: Path, later: Iterable<Slice>[]): unknown {
  if (sizeOf(value) <= SLICE_SIZE) return value;
  if (!Array.isArray(value))
    return Object.fromEntries(
      Object.entries(value as object).map(([key, member]) => [key, shellOf(member, [...path, key], later)]),
    );
  later.push(slicesOf(value, path));
  return [];
}

/** Slices that make a copy of `list`, when `addSlice` adds them in order to an empty one. */
export function* slicesOf(list: readonly unknown[], path: Path = []): Generator<Slice> {
  for (let at = 0; at < list.length;) {
    const [items, later]: [unknown[], Iterable<Slice>[]] = [[], []];
    for (let filled = 0; filled < SLICE_SIZE && at < list.length; at++) {
      const size = sizeOf(list[at]);
      items.push(size > SLICE_SIZE ? shellOf(list[at], [...path, at], later) : list[at]);
      filled += size;
    }
    yield { path, items };
    for (const slices of later) yield* slices;
  }
}

export function addSlice(copy: unknown[], { path, items }: Slice): void {
  const list = path.reduce<unknown>((parent, key) => (parent as Record<string, unknown>)[key], copy);
  (list as unknown[]).push(...items);
}
