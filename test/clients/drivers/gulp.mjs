import { createRequire } from 'node:module';
import gulp from 'gulp';
import { byFields, byMessage, report, settings } from './report.mjs';

const require = createRequire(import.meta.url);
const plugin = require(settings.plugin)(require(settings.implementation));
const sass = settings.sync ? plugin.sync : plugin;

const build = (entry) =>
  new Promise((resolve, reject) => {
    gulp
      .src(entry, { sourcemaps: true })
      .pipe(sass())
      .on('data', (file) => resolve({ css: String(file.contents), map: file.sourceMap }))
      .on('error', reject);
  });

await report(build, settings.plugin === 'gulp-sass' ? byMessage : byFields);
