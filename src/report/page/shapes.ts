import {
  BoxGeometry,
  BufferGeometry,
  CylinderGeometry,
  Float32BufferAttribute,
  Group,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshLambertMaterial,
  MeshPhongMaterial,
  type Material,
} from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import type { Point } from '../../model/geometry.js';
import type { Column } from '../../model/plan.js';
import type { Solid } from '../scene/gantry.js';
import { COLOURS, type Colour } from '../scene/palette.js';

const UNIT_SHAPES = { box: new BoxGeometry(), cylinder: new CylinderGeometry(0.5, 0.5, 1, 20).rotateX(Math.PI / 2) };

export function solidsOf(solids: readonly Solid[]): Group {
  const meshes = solids.map(({ shape, centre, size, colour }) => {
    const mesh = new Mesh(UNIT_SHAPES[shape], new MeshPhongMaterial({ color: colour }));
    mesh.position.set(...centre);
    mesh.scale.set(...size);
    return mesh;
  });
  return new Group().add(...meshes);
}

export function hairlines(ends: readonly Point[], colour: Colour, opacity: number): LineSegments {
  const geometry = new BufferGeometry().setAttribute('position', new Float32BufferAttribute(ends.flat(), 3));
  return new LineSegments(
    geometry,
    new LineBasicMaterial({ color: colour, opacity, transparent: true, depthWrite: false }),
  );
}

/** The width is in pixels. */
export const boldLines = (ends: readonly Point[], colour: Colour, width: number): LineSegments2 =>
  new LineSegments2(
    new LineSegmentsGeometry().setPositions(ends.flat()),
    new LineMaterial({ color: colour, linewidth: width }),
  );

export function setEnds(lines: LineSegments2, ends: readonly Point[]): void {
  lines.geometry.dispose();
  lines.geometry = new LineSegmentsGeometry().setPositions(ends.flat());
}

export const placed = (centre: Point, size: Point): Matrix4 => new Matrix4().makeScale(...size).setPosition(...centre);

export function copiesOf(geometry: BufferGeometry, material: Material, places: readonly Matrix4[]): InstancedMesh {
  const mesh = new InstancedMesh(geometry, material, places.length);
  places.forEach((place, index) => mesh.setMatrixAt(index, place));
  mesh.frustumCulled = false;
  return mesh;
}

/** Draws only the columns' tops: whole columns would hide the flowers behind them. */
export function obstaclesOf(columns: readonly Column[], gauge: number): InstancedMesh {
  const places = columns.map(([x, y, z, radius]) => {
    const width = Math.max(radius * Math.SQRT2, gauge / 2);
    return placed([x, y, z - width / 2], [width, width, width]);
  });
  return copiesOf(UNIT_SHAPES.box, new MeshLambertMaterial({ color: COLOURS.obstacle }), places);
}
