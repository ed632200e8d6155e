export type { Sighting } from '../../harvest/scene/scene.js';
