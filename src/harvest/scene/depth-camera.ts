import type { CameraInfo } from '../../formats/depth-image.js';
import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { showSeconds, type Clocks } from '../../model/time.js';
import { frameName } from '../../tf/buffer.js';
import { secondsOf, type Header } from './stamp.js';
import { NotYet, type InputMessage } from './feed.js';

/** In seconds. Boxes arrive after their image, so images are kept LEAST_KEPT plus the boxes' lag, up to MOST_KEPT. */
const [LEAST_KEPT, MOST_KEPT] = [2, 10];
/** The most bytes of images to keep: before any boxes have come, and afterwards. */
const [IDLE_BYTES, MOST_BYTES] = [2 ** 26, 2 ** 29];
/** This many images are kept, whatever their age and size. */
const LEAST_IMAGES = 20;
/** In seconds: how long a message waits for an image or CameraInfo with its stamp, before it uses an older one. */
const GRACE = 0.1;

/** One depth camera's latest images and CameraInfo, which complete the messages that need them. */
export class DepthCamera {
  private info?: CameraInfo & { header: Header };
  private hasOwnInfo = false;
  private readonly images: Pick<InputMessage, 'header' | 'bytes' | 'arrived'>[] = [];
  /** The longest that boxes have come after their stamp. */
  private boxLag?: number;

  constructor(
    readonly topic: string,
    readonly infoTopic: string,
    private readonly clock: Clocks,
  ) {}

  /** A fallback CameraInfo is used only until one comes that is not a fallback. */
  putInfo(info: CameraInfo & { header: Header }, isFallback = false): void {
    this.hasOwnInfo ||= !isFallback;
    if (isFallback !== this.hasOwnInfo) this.info = info;
  }

  putImage(header: Header, bytes: Uint8Array): void {
    const { images, boxLag } = this;
    const arrived = this.clock.steady();
    const keptSince = arrived - Math.min(MOST_KEPT, LEAST_KEPT + (boxLag ?? 0));
    const room = (boxLag === undefined ? IDLE_BYTES : MOST_BYTES) / bytes.length;
    images.push({ header, bytes, arrived });
    while (images.length > LEAST_IMAGES && (images[0].arrived < keptSince || images.length > room)) images.shift();
  }

  /** Adds the CameraInfo to a message. Returns undefined while one with the message's stamp may still arrive. */
  withInfo(arrival: InputMessage): InputMessage | undefined {
    const { info } = this;
    if (!info) throw new NotYet(`no CameraInfo has come on ${this.infoTopic}`);
    return this.mayBeEarly(arrival, info.header) ? undefined : { ...arrival, info };
  }

  /** Boxes are in the frame of their image. Isaac ROS's YOLOv8 decoder leaves their own frame_id empty. */
  withImage(boxes: InputMessage, maxLag: number): InputMessage | undefined {
    const time = secondsOf(boxes.header.stamp);
    this.boxLag = Math.max(this.boxLag ?? 0, boxes.lag < MOST_KEPT ? boxes.lag : 0);
    const lagOf = ({ header }: { header: Header }): number =>
      time && secondsOf(header.stamp) ? Math.abs(secondsOf(header.stamp) - time) : 0;
    if (this.images.length === 0) throw new NotYet(`no depth image has come on ${this.topic}`);
    const image = this.images.reduce((best, next) => (lagOf(next) <= lagOf(best) ? next : best));
    if (lagOf(image) > maxLag)
      throw new NotYet(
        `the nearest image on ${this.topic} is ${showSeconds(lagOf(image))} away, and detections.max_lag is ${showSeconds(maxLag)}`,
      );
    if (this.mayBeEarly(boxes, this.images[this.images.length - 1].header)) return undefined;
    const [own, frame] = [boxes.header.frame_id, image.header.frame_id];
    if (own && frame && frameName(own) !== frameName(frame))
      throw new InputError(
        `its boxes are in the frame ${quoted(own)}, but the images on ${this.topic} in ${quoted(frame)}; align the depth with the detector's camera`,
      );
    return this.withInfo({ ...boxes, header: { ...boxes.header, frame_id: frame }, image: image.bytes });
  }

  private mayBeEarly({ header, arrived }: InputMessage, partner: Header): boolean {
    return secondsOf(partner.stamp) < secondsOf(header.stamp) && this.clock.steady() - arrived < GRACE;
  }
}
