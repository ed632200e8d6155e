import { flag } from '../declare.js';

export const ROS = {
  use_sim_time: flag(false, 'Take the time from /clock.'),
};
