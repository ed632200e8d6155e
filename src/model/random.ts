/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** A Weyl sequence through an integer hash: the same seed gives the same numbers on every platform. */
export function seededRandom(seed: number): Random {
  // A typed array keeps the state from being boxed on every call.
  const state = Int32Array.of(Math.imul(seed | 0, 0x2c1b3c6d) ^ Math.floor(seed / 2 ** 32));
  return () => {
    let bits = (state[0] = (state[0] + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}
