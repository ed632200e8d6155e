export { secondsOf, stampOf, type Header } from '../harvest/scene/stamp.js';
