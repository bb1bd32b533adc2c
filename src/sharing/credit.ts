const MAX_CREDIT = 3;
/** What a call earns that was saved a load. */
const GAIN = 1 / 4;
/** After how many calls that were turned away it is tried again. Each try in vain doubles the number. */
const RETRY_AFTER = { first: 128, last: 1024 };

/** Counts loads of a library that were wasted, so that sharing stops where it does not pay. */
export class Credit {
  /** What last went wrong. */
  reason = 'sharing this library has not saved any time';
  /** How many of the latest groups in a row had too few calls to pay for their load. */
  smallGroups = 0;
  private balance = MAX_CREDIT;
  private retryAfter = RETRY_AFTER.first / 2;

  /** Whether it should take more calls than usual to start a group. */
  get needsMore(): boolean {
    return this.smallGroups >= 2;
  }

  get remains(): boolean {
    return this.balance >= 1;
  }

  waste(loads: number, reason: string | undefined): void {
    const hadCredit = this.remains;
    this.balance = Math.max(0, this.balance - loads);
    if (hadCredit && !this.remains)
      this.retryAfter = Math.min(2 * this.retryAfter, RETRY_AFTER.last);
    this.reason = reason ?? this.reason;
  }

  gain(calls: number): void {
    this.balance = Math.min(MAX_CREDIT, this.balance + calls * GAIN);
    if (this.balance === MAX_CREDIT) this.retryAfter = RETRY_AFTER.first / 2;
  }

  /** Notes that a call is turned away, and returns the reason to give it. */
  turnAway(): string {
    this.balance += 1 / this.retryAfter;
    return this.reason;
  }
}
