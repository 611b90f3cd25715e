const CHUNK_BITS = 13;
const CHUNK = 1 << CHUNK_BITS;

/**
 * A list that is filled from the front. It grows by chunks, since each time that a large array grows the engine asks
 * the system for new pages, which costs several times as much as filling them.
 */
export class Column<T> {
  private last: T[] = [];
  private readonly chunks: T[][] = [this.last];

  /** As a sink. */
  get inert(): boolean {
    return true;
  }

  push(value: T): boolean {
    if (this.last.length === CHUNK) this.chunks.push((this.last = []));
    this.last.push(value);
    return true;
  }

  /** `index` is that of a value, or the next one. */
  set(index: number, value: T): void {
    const chunk = this.chunks[index >> CHUNK_BITS];
    if (chunk && (index & (CHUNK - 1)) < chunk.length) chunk[index & (CHUNK - 1)] = value;
    else this.push(value);
  }

  get(index: number): T {
    return this.chunks[index >> CHUNK_BITS]![index & (CHUNK - 1)]!;
  }

  toArray(): T[] {
    return this.chunks.length === 1 ? this.last : ([] as T[]).concat(...this.chunks);
  }
}
