export { Describe } from './describe';
export { openApi, type OpenApiDocument, type OpenApiInfo, type OpenApiOptions } from './document';
export { docs } from './page/docs';
export type { OpenApiPaths } from './paths';
export {
  checkReplies,
  type CheckRepliesOptions,
  type ReplyMismatch,
} from './replies/check-replies';
export type { ReplyIssue } from './replies/reply-issue';
