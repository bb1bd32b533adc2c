import { createRequire } from 'node:module';

const { runSass } = createRequire(import.meta.url)('sass-true');

const outcomes = {};
function it(name, check) {
  try {
    check();
    outcomes[name] = 'passed';
  } catch (error) {
    outcomes[name] = error.message;
  }
}

runSass({ describe: (name, body) => body(), it }, process.argv[2]);
console.log(JSON.stringify(outcomes));
