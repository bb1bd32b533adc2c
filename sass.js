#!/usr/bin/env node
// The `sass` package keeps its command in this file, and scripts run it by its path.
require('./dist/bin/sass.js');
