/**
 * @typedef {object} Target
 * @property {string} triple As zig names it, with the oldest system that it is to load on.
 * @property {'Linux' | 'Darwin' | 'Windows'} system
 * @property {string} prebuild Its place under prebuilds/, where node-gyp-build looks for it.
 */

/** @type {Target[]} */
export const TARGETS = [
  {
    triple: 'x86_64-linux-gnu.2.17',
    system: 'Linux',
    prebuild: 'linux-x64/streamscore.glibc.node',
  },
  { triple: 'x86_64-linux-musl', system: 'Linux', prebuild: 'linux-x64/streamscore.musl.node' },
  {
    triple: 'aarch64-linux-gnu.2.17',
    system: 'Linux',
    prebuild: 'linux-arm64/streamscore.glibc.node',
  },
  { triple: 'aarch64-linux-musl', system: 'Linux', prebuild: 'linux-arm64/streamscore.musl.node' },
  { triple: 'x86_64-macos.11.0', system: 'Darwin', prebuild: 'darwin-x64/streamscore.node' },
  { triple: 'aarch64-macos.11.0', system: 'Darwin', prebuild: 'darwin-arm64/streamscore.node' },
  { triple: 'x86_64-windows-gnu', system: 'Windows', prebuild: 'win32-x64/streamscore.node' },
];
