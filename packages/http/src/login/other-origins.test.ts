import { expect, it } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { startHttp } from "../../../../test/support/http.ts";
import { failure, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";

const loginsIn = ({ heard }) =>
  heard.map(({ headers }) => headers.authorization && atob(headers.authorization.slice(6)));

/** `127.0.0.1` redirects to `localhost`, which takes only bob's login. */
async function startBoth() {
  const away = await startHttp(({ headers }, response) =>
    headers.authorization === `Basic ${btoa("bob:his")}`
      ? response.end("text")
      : response.writeHead(401, { "WWW-Authenticate": 'Basic realm="x"' }).end(),
  );
  const home = await startHttp((_, response) =>
    response.writeHead(302, { Location: `http://eve:hers@localhost:${away.port}/b` }).end(),
  );
  return { home, away };
}

const withNetrc = (netrc, input = "") => ({
  cwd: writeTree(scratch(), { ".netrc": netrc }),
  env: { URLOP_PASSWORD: "from-env" },
  input,
});

it("gives each host its own netrc entry", async () => {
  const { home, away } = await startBoth();
  const netrc = "machine 127.0.0.1 login ann password hers\nmachine localhost login bob password his protocol https\n";
  const { stdout } = await urlop(["cat", `${home.url}/a`], withNetrc(netrc));
  expect([stdout, loginsIn(home), loginsIn(away)]).toEqual(["text", ["ann:hers"], ["bob:his"]]);
});

it("gives another origin no default, URL's or environment's login, and goes on with the first's", async () => {
  const { home, away } = await startBoth();
  const line = `cat ${home.url.replace("//", "//bob@")}/a\n`;
  const options = withNetrc("default login bob password his\n", line.repeat(2));
  const { code, stderr } = await urlop(["batch", "--keep-going", "-"], options);
  expect([code, loginsIn(home), loginsIn(away)]).toEqual([4, ["bob:from-env", "bob:from-env"], [undefined, undefined]]);
  expect(stderr).toContain(`localhost:${away.port}, which wants a login of its own`);
});

it("tries another origin's wrong password once in a batch", async () => {
  const { home, away } = await startBoth();
  const options = withNetrc("machine localhost login bob password wrong\n", `cat ${home.url}/a\n`.repeat(12));
  const { code } = await urlop(["batch", "--keep-going", "-"], options);
  expect([code, loginsIn(away)]).toEqual([4, ["bob:wrong"]]);
});

it("asks http.redirectLogin, and never a registry's credentials", async () => {
  const { home, away } = await startBoth();
  const bob = () => ({ user: "bob", password: "his" });
  const error = await failure(operatorAt(home.url, { registry: testRegistry({ credentials: bob }) }).get("a"));
  const text = await textOf(operatorAt(home.url, { "http.redirectLogin": bob }).get("a"));
  expect([error.code, text, loginsIn(away)]).toEqual(["LoginIncorrect", "text", [undefined, "bob:his"]]);
});
