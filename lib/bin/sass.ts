import { runCommand } from '../../src/cli/run-command';
import { sassCommand } from '../../src/cli/sass';

runCommand(sassCommand);
