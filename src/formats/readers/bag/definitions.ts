/** The messages that are read from bags, as Humble and later define them. Humble's SQLite bags hold no definitions. */
const FIELDS: Readonly<Record<string, string>> = {
  'builtin_interfaces/Time': 'int32 sec; uint32 nanosec',
  'std_msgs/Header': 'builtin_interfaces/Time stamp; string frame_id',

  'geometry_msgs/Point': 'float64 x; float64 y; float64 z',
  'geometry_msgs/Point32': 'float32 x; float32 y; float32 z',
  'geometry_msgs/Vector3': 'float64 x; float64 y; float64 z',
  'geometry_msgs/Quaternion': 'float64 x; float64 y; float64 z; float64 w',
  'geometry_msgs/Pose': 'Point position; Quaternion orientation',
  'geometry_msgs/PoseArray': 'std_msgs/Header header; Pose[] poses',
  'geometry_msgs/PoseWithCovariance': 'Pose pose; float64[36] covariance',
  'geometry_msgs/Transform': 'Vector3 translation; Quaternion rotation',
  'geometry_msgs/TransformStamped': 'std_msgs/Header header; string child_frame_id; Transform transform',
  'tf2_msgs/TFMessage': 'geometry_msgs/TransformStamped[] transforms',

  'sensor_msgs/CameraInfo': `std_msgs/Header header; uint32 height; uint32 width; string distortion_model; float64[] d;
    float64[9] k; float64[9] r; float64[12] p; uint32 binning_x; uint32 binning_y; RegionOfInterest roi`,
  'sensor_msgs/ChannelFloat32': 'string name; float32[] values',
  'sensor_msgs/Image': `std_msgs/Header header; uint32 height; uint32 width; string encoding; uint8 is_bigendian;
    uint32 step; uint8[] data`,
  'sensor_msgs/PointCloud': 'std_msgs/Header header; geometry_msgs/Point32[] points; ChannelFloat32[] channels',
  'sensor_msgs/PointCloud2': `std_msgs/Header header; uint32 height; uint32 width; PointField[] fields;
    bool is_bigendian; uint32 point_step; uint32 row_step; uint8[] data; bool is_dense`,
  'sensor_msgs/PointField': 'string name; uint32 offset; uint8 datatype; uint32 count',
  'sensor_msgs/RegionOfInterest': 'uint32 x_offset; uint32 y_offset; uint32 height; uint32 width; bool do_rectify',

  'vision_msgs/BoundingBox2D': 'Pose2D center; float64 size_x; float64 size_y',
  'vision_msgs/Detection2D':
    'std_msgs/Header header; ObjectHypothesisWithPose[] results; BoundingBox2D bbox; string id',
  'vision_msgs/Detection2DArray': 'std_msgs/Header header; Detection2D[] detections',
  'vision_msgs/Point2D': 'float64 x; float64 y',
  'vision_msgs/Pose2D': 'Point2D position; float64 theta',
  'vision_msgs/BoundingBox3D': 'geometry_msgs/Pose center; geometry_msgs/Vector3 size',
  'vision_msgs/Detection3D':
    'std_msgs/Header header; ObjectHypothesisWithPose[] results; BoundingBox3D bbox; string id',
  'vision_msgs/Detection3DArray': 'std_msgs/Header header; Detection3D[] detections',
  'vision_msgs/ObjectHypothesis': 'string class_id; float64 score',
  'vision_msgs/ObjectHypothesisWithPose': 'ObjectHypothesis hypothesis; geometry_msgs/PoseWithCovariance pose',
};

/** A type's definition with all that it depends on, in the form in which a bag would hold it. */
export function standardDefinition(type: string): string {
  const textOf = (name: string): string => FIELDS[name].replace(/;\s*/g, '\n');
  const parts = Object.keys(FIELDS).map((name) => `${'='.repeat(80)}\nMSG: ${name}\n${textOf(name)}`);
  return [textOf(type), ...parts].join('\n');
}

/** The first member that a decoded message lacks, or has in another form, as a path. A list is judged by its first entry. */
export function missingMember(value: unknown, type: string): string | undefined {
  for (const field of FIELDS[type].split(/;\s*/)) {
    const [, kind, list, name] = /^([\w/]+)(\[\d*\])? (\w+)$/.exec(field) as string[];
    // A detection's id is never read, and had another name in Galactic.
    if (name === 'id') continue;
    const member = (value as Record<string, unknown> | undefined)?.[name];
    if (list && !Array.isArray(member) && !ArrayBuffer.isView(member)) return name;
    const entries = list ? (member as ArrayLike<unknown>) : [member];
    if (entries.length === 0) continue;
    const nested = [kind, type.replace(/\w+$/, kind)].find((each) => each in FIELDS);
    const below = nested && missingMember(entries[0], nested);
    if (below) return `${name}.${below}`;
    if (!nested && typeof entries[0] !== (kind === 'string' ? kind : kind === 'bool' ? 'boolean' : 'number'))
      return name;
  }
  return undefined;
}
