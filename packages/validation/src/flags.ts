/** Numbers up to this are tabled. A file may use far higher ones, and those go in a map. */
const TABLED = 2 ** 25;

/** True or false by instance number, for a whole model, where a map would cost more than the check that fills it. */
export class Flags {
  private table = new Uint8Array(2 ** 16);
  private readonly beyond = new Map<number, boolean>();

  get(id: number): boolean | undefined {
    if (id >= TABLED) return this.beyond.get(id);
    return id < this.table.length && this.table[id] > 0 ? this.table[id] === 2 : undefined;
  }

  set(id: number, flag: boolean): void {
    if (id >= TABLED) {
      this.beyond.set(id, flag);
      return;
    }
    if (id >= this.table.length) {
      const larger = new Uint8Array(Math.min(TABLED, id * 2));
      larger.set(this.table);
      this.table = larger;
    }
    this.table[id] = flag ? 2 : 1;
  }
}
