import { type Response, response as expressResponse } from 'express';
import onHeaders from 'on-headers';
import { isJsonType } from '../../support/media-type';
import { bodyFromValue, textOf } from './reply-body';
import type { ReplyUpdate } from './reply-update';

type Method = (...args: unknown[]) => Response;

/**
 * Hands a response's JSON to the update of the route that is running.
 *
 * A reply passes the wrappers of the route's middleware, then us, then the wrappers from before the
 * route. But Express's `json` and `send` call each other, which starts that way anew. So while
 * either has a newer wrapper, we wait for the last call: `send` with text.
 */
export function interceptReplies(
  res: Response,
  currentUpdate: () => ReplyUpdate | undefined,
): void {
  const [json, jsonp, send, sendFile] = (['json', 'jsonp', 'send', 'sendFile'] as const).map(
    (name) => res[name].bind(res),
  ) as [Method, Method, Method, Method];
  let waited: { readonly value: unknown; readonly hadTag: boolean } | undefined;

  function onValue(sendValue: Method, args: unknown[], mustWait: boolean): Response {
    const update = currentUpdate();
    if (update?.isHeld) return res;
    takeStatus(args, res);
    const [value] = args;
    if (!update?.isDue || value === undefined) return sendValue(...args);

    if (mustWait && isJsonType(res.get('Content-Type') ?? 'application/json')) {
      if (!waited) catchAtEnd();
      waited = { value, hadTag: res.hasHeader('ETag') };
      return sendValue(...args);
    }
    // `send` would take a string for HTML.
    update.changeValue(value, (old) =>
      (sendValue === send && !isObject(old) ? json : sendValue)(old),
    );
    return res;
  }

  function ownJson(...args: unknown[]): Response {
    return onValue(json, args, res.send !== ownSend);
  }

  function ownJsonp(...args: unknown[]): Response {
    const hasCallback = Boolean(res.req.query[String(res.app.get('jsonp callback name'))]);
    return onValue(jsonp, args, res.send !== ownSend && !hasCallback);
  }

  function ownSend(...args: unknown[]): Response {
    const update = currentUpdate();
    if (update?.isHeld) return res;
    takeStatus(args, res);
    const [content] = args;
    if (isObject(content)) return onValue(send, args, res.json !== ownJson || res.send !== ownSend);
    if (!isText(content)) return send(...args);

    if (update?.isDue && hasJsonType(res) && update.changeText(content, send)) return res;
    update?.passUnchanged();
    return send(...args);
  }

  /** A wrapper may put an older `send` back, or skip ours. Then the reply still comes to `end`. */
  function catchAtEnd(): void {
    const end = res.end.bind(res) as Method;
    function ownEnd(...args: unknown[]): Response {
      const update = currentUpdate();
      if (!waited || !update?.isDue || !hasJsonType(res)) return end(...args);
      const content =
        res.req.method === 'HEAD' ? textOf(bodyFromValue(waited.value, res.app), res.app) : args[0];
      const { hadTag } = waited;
      const sendAgain = (text: unknown): Response => expressResponse.send.call(res, text);
      if (!isText(content)) return end(...args);
      if (!hadTag) res.removeHeader('ETag');
      return update.changeText(content, sendAgain) ? res : end(...args);
    }
    res.end = ownEnd;
  }

  function ownSendFile(...args: unknown[]): void {
    currentUpdate()?.passUnchanged();
    sendFile(...args);
  }

  // By name: V8 keeps a function literal that is assigned to a property, and so the request, for long.
  res.json = ownJson;
  res.jsonp = ownJsonp;
  res.send = ownSend;
  res.sendFile = ownSendFile;
  onHeaders(res, () => currentUpdate()?.finishHead());
}

/** Express 4 still takes a status beside the body, on either side. */
function takeStatus(args: unknown[], res: Response): void {
  const at = args.length === 2 ? args.findLastIndex((arg) => typeof arg === 'number') : -1;
  if (at !== -1) res.status(args.splice(at, 1)[0] as number);
}

function hasJsonType(res: Response): boolean {
  return isJsonType(res.get('Content-Type'));
}

function isText(content: unknown): content is string | ArrayBufferView {
  return typeof content === 'string' || ArrayBuffer.isView(content);
}

function isObject(content: unknown): boolean {
  return typeof content === 'object' && content !== null && !isText(content);
}
