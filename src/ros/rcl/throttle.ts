const QUIET_SECONDS = 10;
const MAX_KINDS = 20;

/** Lets each kind of text through once in ten seconds. Texts that differ only in their numbers are one kind. */
export class Throttle {
  private readonly said = new Map<string, number>();

  allows(text: string, time: number): boolean {
    for (const [kind, when] of this.said) if (time - when >= QUIET_SECONDS) this.said.delete(kind);
    const kind = text.replace(/(?<!\w)-?\d[\d.e+-]*/g, '#');
    if (this.said.has(kind) || this.said.size >= MAX_KINDS) return false;
    this.said.set(kind, time);
    return true;
  }
}
