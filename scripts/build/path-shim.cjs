// The build puts this in place of `node:path`. A byte of a name that is not UTF-8 is held as a lone surrogate, and Bun's
// functions would turn that into U+FFFD, and so into another name. It passes them as a NUL and two digits instead.
const path = require("node:path");

const hide = (text) => text.replace(/[\udc80-\udcff]/gu, (byte) => `\0${byte.charCodeAt(0).toString(16).slice(2)}`);
const restore = (text) => text.replace(/\0([89a-f][\da-f])/g, (_, hex) => String.fromCharCode(`0xdc${hex}`));

function keepingBytes(flavour) {
  const names = ["basename", "dirname", "extname", "join", "normalize", "relative", "resolve"];
  const wrap =
    (call) =>
    (...parts) =>
      parts.every((part) => typeof part !== "string" || part.isWellFormed())
        ? call(...parts)
        : restore(call(...parts.map(hide)));
  return { ...flavour, ...Object.fromEntries(names.map((name) => [name, wrap(flavour[name].bind(flavour))])) };
}

module.exports = process.versions.bun ? { ...keepingBytes(path), posix: keepingBytes(path.posix) } : path;
