/** Why a cell is not of its column's type. It is returned, not thrown, since inference meets one in most columns. */
export class Misfit {
  /** @param reason Follows the cell's text in a message. */
  constructor(readonly reason: string) {}
}
