/** A version of the Sass compiler. */
export class Version {
  readonly major: number;
  readonly minor: number;
  readonly patch: number;

  constructor(major: number, minor: number, patch: number) {
    this.major = major;
    this.minor = minor;
    this.patch = patch;
  }

  /** Reads a version written as `major.minor.patch`, and throws on anything else. */
  static parse(version: string): Version {
    const parsed = parseVersion(version);
    if (parsed) return parsed;
    throw new Error(`Invalid version "${version}": expected major.minor.patch, such as "1.79.0".`);
  }

  toString(): string {
    return formatVersion(this);
  }
}

export function parseVersion(text: string): Version | undefined {
  const match = /^(\d+)\.(\d+)\.(\d+)$/.exec(text);
  return match ? new Version(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

export function formatVersion({ major, minor, patch }: Version): string {
  return `${major}.${minor}.${patch}`;
}

export function compareVersions(a: Version, b: Version): number {
  return a.major - b.major || a.minor - b.minor || a.patch - b.patch;
}
