/** Seconds by activity, which add up to the total. The first four are a mean over the arms. */
export interface TimeSpent {
  readonly picking: number;
  readonly moving: number;
  /** In a cycle, with work still to do: for a neighbour, or for the controller's answers. */
  readonly waiting: number;
  /** In a cycle, done while another arm is not. */
  readonly idle: number;
  readonly looking: number;
  /** Between stations, and until the base has settled. */
  readonly driving: number;
}

/** A row so far. */
export interface RowSummary {
  /** As the odometry counts them. */
  readonly metres: number;
  readonly seconds: number;
  readonly stations: number;
  /** As the tools report them. */
  readonly harvested: number;
  readonly attempts: number;
  /** The most that the correction of the camera's drift moves a point, in metres, where the drift is followed. */
  readonly drift?: number;
  readonly time: TimeSpent;
}
