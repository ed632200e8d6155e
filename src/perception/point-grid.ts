/** Finds the points near a place as seen from above. Cells are hashed, so a far stray costs nothing. */
export class PointGrid {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly scale: number;

  /** Searches are quickest with a radius of about half a `cell`. */
  constructor(
    private readonly xyz: ArrayLike<number>,
    cell: number,
  ) {
    const count = xyz.length / 3;
    this.scale = 1 / cell;
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(Math.min(4 * count + 1, 2 ** 18)))).fill(-1);
    this.next = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const bucket = this.bucketOf(this.cellOf(xyz[3 * i]), this.cellOf(xyz[3 * i + 1]));
      this.next[i] = this.heads[bucket];
      this.heads[bucket] = i;
    }
  }

  /** Visits each point within `radius` in x-y until `test` returns true, and says whether it did. */
  some(x: number, y: number, radius: number, test: (index: number) => boolean | void): boolean {
    const { xyz, heads, next } = this;
    const [lastColumn, lastRow] = [this.cellOf(x + radius), this.cellOf(y + radius)];
    for (let column = this.cellOf(x - radius); column <= lastColumn; column++)
      for (let row = this.cellOf(y - radius); row <= lastRow; row++)
        for (let i = heads[this.bucketOf(column, row)]; i >= 0; i = next[i]) {
          const px = xyz[3 * i];
          const py = xyz[3 * i + 1];
          if ((px - x) ** 2 + (py - y) ** 2 > radius * radius) continue;
          // Two of the cells may share a bucket.
          if (this.cellOf(px) === column && this.cellOf(py) === row && test(i)) return true;
        }
    return false;
  }

  within(x: number, y: number, radius: number): number[] {
    const found: number[] = [];
    this.some(x, y, radius, (index) => void found.push(index));
    return found;
  }

  private cellOf(metres: number): number {
    return Math.floor(metres * this.scale) | 0;
  }

  private bucketOf(column: number, row: number): number {
    return ((Math.imul(column, 0x9e3779b1) >>> 11) + row) & (this.heads.length - 1);
  }
}
