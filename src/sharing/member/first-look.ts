import type { Runnable } from '../../compilation/runnable';
import { encodeInbound } from '../../protocol/messages';
import { encodeErrorResponse } from '../../protocol/requests';
import type { Run } from '../run';
import { RunsAlone } from '../runs-alone';
import type { Member } from './member';

/**
 * Starts a call's own run, and breaks it off at its first load. Alone, an entry's syntax errors and
 * the warnings from parsing it come before any importer is asked, and so they must here.
 */
export async function takeFirstLook(member: Member, run: Run): Promise<void> {
  const { request } = member.entry;
  let reachedLoad = false;
  const look: Runnable = {
    launch: member.compilation.launch,
    plan: { request },
    cancellation: member.departure,
    admitted: true,
    begin() {
      if (member.log.events.length > 0) throw new RunsAlone('its compiler was replaced');
      return encodeInbound({ case: 'compileRequest', value: request });
    },
    respond(question) {
      reachedLoad = true;
      return encodeErrorResponse(question, 'That is enough.');
    },
    log: (event) => void (reachedLoad || member.report(event)),
    survives: () => false,
  };
  await run(look);
  if (!reachedLoad) throw new RunsAlone('it has an error');
}
