import { runCommand } from '../../src/cli/run-command';
import { sasswireCommand } from '../../src/cli/sasswire';

runCommand(sasswireCommand);
