// Where the LibSass shared library may be. Both the host and the engine process need to know.

export const HOW_TO_INSTALL_LIBSASS = `Install LibSass in one of these ways:
  Debian, Ubuntu:  sudo apt-get install libsass1
  Fedora:          sudo dnf install libsass
  Alpine:          sudo apk add libsass
  macOS:           brew install libsass
  From source:     npx sasswire build-libsass   (3.5.5, the version in node-sass 9)
or set SASS_LIBSASS_PATH to the shared library.`;

/** What to hand to the system's loader, best first. A bare name is found on its search path. */
export function libsassCandidates(env: NodeJS.ProcessEnv): string[] {
  if (env.SASS_LIBSASS_PATH) return [env.SASS_LIBSASS_PATH];
  switch (process.platform) {
    case 'win32':
      return ['libsass.dll', 'libsass-1.dll', 'sass.dll'];
    case 'darwin':
      return [env.HOMEBREW_PREFIX, '/opt/homebrew', '/usr/local', '/opt/local']
        .filter(Boolean)
        .map((prefix) => `${prefix}/lib/libsass.1.dylib`);
    default:
      return [
        'libsass.so.1',
        'libsass.so',
        `${env.HOMEBREW_PREFIX ?? '/home/linuxbrew/.linuxbrew'}/lib/libsass.so.1`,
      ];
  }
}
