/** An assembled image, embedded by scripts/bytes-plugin.js. Shared: copy it before changing it. */
declare module '*?bytes' {
  const bytes: Uint8Array;
  export default bytes;
}
