/** What the host and the disk have answered, so that LibSass can be run again without asking. */
export class Answers {
  private readonly given: unknown[] = [];
  /** Set for the second run. */
  private turn?: number;

  replay(): void {
    this.turn = 0;
  }

  /** A second run that asks for more, as it may by `random()` or after a failure, fails there. */
  next<T>(ask: () => T): T {
    if (this.turn === undefined) {
      const answer = ask();
      this.given.push(answer);
      return answer;
    }
    if (this.turn === this.given.length) throw new Error('The first run did not get this far.');
    return this.given[this.turn++] as T;
  }
}
