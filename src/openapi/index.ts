export { Describe } from './describe';
export { openApi, type OpenApiDocument, type OpenApiOptions } from './document';
export { docs } from './page/docs';
