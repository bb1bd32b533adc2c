import { nodeSassCommand } from '../../src/cli/node-sass/command';
import { runCommand } from '../../src/cli/run-command';

runCommand(nodeSassCommand);
