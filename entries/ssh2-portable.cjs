// The entry of the copy of ssh2 that bundlers are given. The build leaves its native addons out.
module.exports = require("ssh2");
