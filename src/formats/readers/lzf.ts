/** Unpacks LZF, the compression of PCD files. Gives undefined unless it comes to exactly `size` bytes. */
export function unpackLzf(packed: Uint8Array, size: number): Uint8Array | undefined {
  const out = new Uint8Array(size);
  let written = 0;
  for (let at = 0; at < packed.length;) {
    // The top three bits are zero for a run of literal bytes, or else give the length of a copy from earlier output.
    const kind = packed[at] >> 5;
    const low = packed[at++] & 31;
    const length = kind === 0 ? low + 1 : kind + 2 + (kind === 7 ? packed[at++] : 0);
    const source = kind === 0 ? packed : out;
    let from = kind === 0 ? at : written - (low << 8) - packed[at] - 1;
    at += kind === 0 ? length : 1;
    if (at > packed.length || from < 0 || written + length > size) return undefined;
    for (const end = written + length; written < end;) out[written++] = source[from++];
  }
  return written === size ? out : undefined;
}
