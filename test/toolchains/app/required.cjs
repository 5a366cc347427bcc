module.exports = {
  urlop: require("urlop"),
  ftp: require("urlop/ftp"),
  testkit: require("urlop/testkit"),
  rxjs: require("rxjs"),
};
