/** As in action/Harvest.action. */
export type HarvestErrorCode = 'busy' | 'not ready' | 'no plan' | 'stopped' | 'fault';

/** Why a station was not harvested to its end. Callers go by the code, and show the message. */
export class HarvestError extends Error {
  override name = 'HarvestError';

  constructor(
    readonly code: HarvestErrorCode,
    message: string,
  ) {
    super(message);
  }
}
