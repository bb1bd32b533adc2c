import { basename, join } from 'node:path';
import { outputIn, run, write } from './command.mjs';
import { byMessage, report, styles } from './report.mjs';

async function build(entry) {
  const options = {
    browser: 'main.ts',
    tsConfig: 'tsconfig.json',
    index: false,
    outputPath: 'out',
    styles: [basename(entry)],
    optimization: false,
    sourceMap: true,
  };
  const architect = { build: { builder: '@angular/build:application', options } };
  write(styles, {
    'angular.json': {
      version: 1,
      cli: { cache: { enabled: false } },
      projects: { app: { root: '', projectType: 'application', architect } },
    },
    'tsconfig.json': {
      compilerOptions: { target: 'es2022', module: 'preserve', skipLibCheck: true, types: [] },
      files: ['main.ts'],
    },
    'main.ts': 'export {};',
  });
  run('architect', ['app:build'], styles);
  return outputIn(join(styles, 'out'));
}

await report(build, byMessage);
