const CHUNK_BITS = 13;
const CHUNK = 1 << CHUNK_BITS;

/**
 * A list that is filled from the front. It grows by chunks, since each time that a large array grows the engine asks
 * the system for new pages, which costs several times as much as filling them.
 */
export class Column<T> {
  private last: T[] = [];
  private readonly chunks: T[][] = [this.last];
  /** How much of the last chunk is filled. */
  private filled = 0;

  /** As a sink. */
  get inert(): boolean {
    return true;
  }

  push(value: T): boolean {
    // Only the first chunk grows bit by bit, for the sake of small lists.
    if (this.filled === CHUNK) {
      this.chunks.push((this.last = new Array(CHUNK)));
      this.filled = 0;
    }
    this.last[this.filled++] = value;
    return true;
  }

  /** `index` is that of a value, or the next one. */
  set(index: number, value: T): void {
    if (index === (this.chunks.length - 1) * CHUNK + this.filled) this.push(value);
    else this.chunks[index >> CHUNK_BITS]![index & (CHUNK - 1)] = value;
  }

  get(index: number): T {
    return this.chunks[index >> CHUNK_BITS]![index & (CHUNK - 1)]!;
  }

  toArray(): T[] {
    if (this.chunks.length === 1) return this.last;
    this.last.length = this.filled;
    return ([] as T[]).concat(...this.chunks);
  }
}
