// This folder's own package.json hides the name 'streamscore', so the build is imported here alone.
export * as contrib from '../dist/contrib.js';
export * from '../dist/index.js';
export { addon } from '../dist/runtime/addon.js';
