export type { UseGatewaysOptions } from './options';
export { useGateways } from './use-gateways';
