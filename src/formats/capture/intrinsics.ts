import { parseAllDocuments } from 'yaml';
import { z } from 'zod';
import { InputError, messageOf } from '../../model/errors.js';
import type { CameraInfo } from '../depth-image.js';
import { parseJson } from '../json.js';
import { NUMBER } from './number.js';

type CameraMembers = Record<string, unknown>;
type PictureSize = { readonly width: number; readonly height: number };

export interface Intrinsics {
  readonly info: CameraInfo;
  /** The metres in one unit of the depth image, if the file states that. */
  readonly unit?: number;
}

/** In the order of RealSense's enum, rs2_distortion. */
const REALSENSE_MODELS = ['none', 'modified_brown_conrady', 'inverse_brown_conrady', 'ftheta', 'brown_conrady', 'kannala_brandt4']; // prettier-ignore

const isMembers = (value: unknown): value is CameraMembers =>
  typeof value === 'object' && !!value && !Array.isArray(value);

/** A flat list, rows, or ROS's { rows, cols, data }. */
const NUMBERS = z.preprocess((value) => {
  const list = isMembers(value) ? value.data : value;
  return Array.isArray(list) ? list.flat() : list;
}, z.array(NUMBER));

/** Looks up members by any of their names, and throws an InputError for a missing or malformed number. */
class Fields {
  constructor(private readonly members: CameraMembers) {}

  get(...names: string[]): unknown {
    return names.map((name) => this.members[name]).find((value) => value !== undefined && value !== null);
  }

  number(names: string[], otherwise?: number): number {
    const value = this.get(...names) ?? otherwise;
    const { data } = NUMBER.safeParse(value);
    if (data === undefined) throw new InputError(`${names[0]} is ${value === undefined ? 'missing' : 'not a number'}`);
    return data;
  }

  numbers(names: string[], length?: number): number[] {
    const { data } = NUMBERS.safeParse(this.get(...names) ?? Array(length ?? 0).fill(0));
    if (data && data.length === (length ?? data.length)) return data;
    throw new InputError(`${names.find((name) => this.get(name) !== undefined)} is not a list of ${length ? `${length} ` : ''}numbers`); // prettier-ignore
  }

  within(name: string): Fields {
    const value = this.get(name);
    return new Fields(isMembers(value) ? value : {});
  }
}

const MATRIX_NAMES = ['camera_matrix', 'k', 'intrinsic_matrix'];
const holdsCamera = (members: CameraMembers): boolean => ['fx', ...MATRIX_NAMES].some((name) => name in members);

/** ROS 1 writes K, and ROS 2 k. */
const inLowerCase = (members: CameraMembers): CameraMembers =>
  Object.fromEntries(Object.entries(members).map(([name, value]) => [name.toLowerCase(), value]));

function documentIn(text: string): unknown {
  if (/^\s*\{\s*"/.test(text)) return parseJson(text);
  // `ros2 topic echo` parts its messages by ---, and OpenCV starts with a directive that is not YAML.
  const [first] = parseAllDocuments(text.replace(/^%YAML:.*/, ''), { logLevel: 'silent' });
  try {
    if (first?.errors.length) throw first.errors[0];
    return first?.toJS();
  } catch (error) {
    throw new InputError(`it is not valid YAML: ${messageOf(error).split(/:?\n/)[0]}`);
  }
}

/** RealSense Viewer's calibration table lists the depth stream at each size, as rectified.2.fx and so on. */
function viewerEntry(table: CameraMembers, { width, height }: PictureSize): CameraMembers {
  const names = Object.keys(table).flatMap((key) => /^(rectified\.\d+\.)fx$/.exec(key)?.[1] ?? []);
  const name = names.find((each) => Number(table[`${each}width`]) === width && Number(table[`${each}height`]) === height); // prettier-ignore
  if (!name) throw new InputError(`the depth image is ${width} x ${height}, and this table has no entry of that size`);
  return Object.fromEntries(['fx', 'fy', 'ppx', 'ppy'].map((key) => [key, table[name + key]]));
}

/** The document itself, or the one camera in it. Boxes are found in the colour image, to which the depth is aligned. */
function cameraIn(document: CameraMembers, size: PictureSize, note: (message: string) => void): CameraMembers {
  if (holdsCamera(document)) return document;
  if ('rectified.0.fx' in document) {
    note("this table is of the depth stream; for depth that is aligned to colour, give the colour stream's intrinsics");
    return viewerEntry(document, size);
  }
  const below = (members: CameraMembers, path: string): [string, CameraMembers][] =>
    Object.entries(members).flatMap(([name, value]) => (isMembers(value) ? [[path + name, inLowerCase(value)]] : []));
  const children = below(document, '');
  const cameras = [...children, ...children.flatMap(([name, child]) => below(child, `${name}.`))].filter(([, each]) =>
    holdsCamera(each),
  );
  if (cameras.length === 0)
    throw new InputError(
      "it has no camera_matrix, k or fx; give ROS's camera_info YAML or RealSense's intrinsics JSON, and the camera's pose by --config",
    );
  const fitting = cameras.filter(([, { width }]) => Number(width ?? size.width) === size.width);
  const choices = fitting.length > 0 ? fitting : cameras.slice(0, 1);
  const chosen = choices.length > 1 ? choices.filter(([name]) => /colou?r|rgb/.test(name)) : choices;
  if (chosen.length !== 1)
    throw new InputError(`it has several cameras, ${choices.map(([name]) => name).join(', ')}; keep one`);
  if (cameras.length > 1) note(`it has several cameras, and ${chosen[0][0]} is taken to be the depth image's`);
  return chosen[0][1];
}

function matrixIn(fields: Fields): number[] {
  if (fields.get(...MATRIX_NAMES) === undefined) {
    const [fx, fy, cx, cy] = [['fx'], ['fy'], ['ppx', 'cx'], ['ppy', 'cy']].map((names) => fields.number(names));
    return [fx, 0, cx, 0, fy, cy, 0, 0, 1];
  }
  const k = fields.numbers(MATRIX_NAMES, 9);
  // Open3D lists it column by column.
  return k[6] || k[7] ? k.map((_, at) => k[3 * (at % 3) + Math.floor(at / 3)]) : k;
}

/** Python prints distortion.brown_conrady, C++ Brown Conrady, and some programs the enum's number. */
function modelIn(fields: Fields): string {
  const model = String(fields.get('distortion_model', 'model') ?? '');
  const name = model.toLowerCase().replace(/^.*distortion[._]|: \d+>$/g, '');
  return (/^\d$/.test(name) && REALSENSE_MODELS[Number(name)]) || name.replaceAll(' ', '_');
}

/** Reads what camera_calibration saves, a CameraInfo as `ros2 topic echo` prints it, or RealSense's intrinsics. */
export function readIntrinsics(text: string, size: PictureSize, note: (message: string) => void): Intrinsics {
  const parsed = documentIn(text);
  const document = inLowerCase(isMembers(parsed) ? parsed : {});
  const camera = cameraIn(document, size, note);
  const fields = new Fields({ ...document, ...camera });
  const [model, roi] = [modelIn(fields), fields.within('roi')];
  const [x_offset, y_offset, width, height] = ['x_offset', 'y_offset', 'width', 'height'].map((name) =>
    roi.number([name], 0),
  );
  const info: CameraInfo = {
    header: { frame_id: String(fields.within('header').get('frame_id') ?? '') },
    width: fields.number(['image_width', 'width'], size.width),
    height: fields.number(['image_height', 'height'], size.height),
    distortion_model: model,
    d: model === 'none' ? [] : fields.numbers(['distortion_coefficients', 'd', 'coeffs', 'dist_coeffs']),
    k: matrixIn(fields),
    r: fields.numbers(['rectification_matrix', 'r'], 9),
    p: fields.numbers(['projection_matrix', 'p'], 12),
    binning_x: fields.number(['binning_x'], 0),
    binning_y: fields.number(['binning_y'], 0),
    roi: { x_offset, y_offset, width, height },
  };
  // If the file states no size, only the principal point can show that it is for another resolution.
  const isCentred = Math.abs(info.k[2] / size.width - 0.5) < 0.1 && Math.abs(info.k[5] / size.height - 0.5) < 0.1;
  if (fields.get('image_width', 'width') === undefined && !isCentred)
    throw new InputError(
      `its centre (${info.k[2]}, ${info.k[5]}) is not that of a ${size.width} x ${size.height} image; if it is right, add width and height`,
    );
  // RealSense gives metres per unit, and Open3D units per metre.
  const scale = fields.number(['depth_scale', 'depth_units'], 0);
  return { info, unit: scale > 0 ? Math.min(scale, 1 / scale) : undefined };
}
