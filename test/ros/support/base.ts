import type { Client } from './client.js';

const ODOMETRY = 'nav_msgs/Odometry';
const HERTZ = 50;

/** A base that streams its odometry on /odom. */
export class Base {
  constructor(private readonly client: Client) {}

  /** Resolves with when the first such message was sent. */
  async report(y: number, speed = 0): Promise<number> {
    const message = { pose: { pose: { position: { y } } }, twist: { twist: { linear: { y: speed } } } };
    return (await this.client.publish(ODOMETRY, '/odom', message, { stamp: true, hertz: HERTZ, listeners: 0 })).sent;
  }

  async fallSilent(): Promise<void> {
    await this.client.ask('cease', { topic: '/odom' });
  }
}
