import { action, type ApiRouter, type TypedAction } from 'express-lapiv';
import { recentEvents, ShopEvent } from './log';

const NDJSON = 'application/x-ndjson';

/** A stream passes as it is written, so each event is given the client's shape first. */
export function streamEvents(api: ApiRouter): TypedAction {
  return action(
    {
      summary: 'Stream the recent events',
      responses: {
        200: {
          description: 'One event on each line',
          content: { [NDJSON]: { schema: ShopEvent } },
        },
      },
    },
    function listEvents(req, res) {
      res.type(NDJSON);
      return linesFor(String(req.apiVersion));
    },
  );

  async function* linesFor(version: string): AsyncGenerator<string> {
    for (const event of recentEvents) {
      yield `${JSON.stringify(await api.migrate(event, { schema: ShopEvent, to: version }))}\n`;
    }
  }
}
